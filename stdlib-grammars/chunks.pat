# A cascade of noun, preposition and verb groups.

use "std:ud"

let Modifier = ADJ (CCONJ? ADJ)*

pattern NG = (DET+ | PRON[Poss == Yes])? NUM* Modifier? head:(NOUN | PROPN)+ | head:PRON

level

pattern PG = preposition:ADP+ object:NG

level

pattern VG = (AUX (ADV | PART)*)* verb:(VERB | AUX) object:NG? PG*

test "She/PRON has/AUX not/PART put/VERB her/PRON+Poss=Yes hat/NOUN on/ADP the/DET old/ADJ peg/NOUN"
  => "[NG She] [VG has not put [NG her hat] [PG on [NG the old peg]]]"
test "In/ADP May/PROPN it/PRON rained/VERB ./PUNCT" => "[PG In [NG May]] [NG it] [VG rained] ."
