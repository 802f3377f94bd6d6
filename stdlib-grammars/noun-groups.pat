# Nouns, with the adjectives before them.

use "std:ud"

pattern NG = (ADJ (CCONJ? ADJ)*)? (NOUN | PROPN)+

test "the/DET big/ADJ and/CCONJ old/ADJ stone/NOUN bridge/NOUN fell/VERB"
  => "the [NG big and old stone bridge] fell"
test "red/ADJ and/CCONJ Ada/PROPN" => "red and [NG Ada]"
test "He/PRP reckons/VBZ the/DT current/JJ account/NN deficit/NN"
  => "He reckons the [NG current account deficit]"
test "time/NOUN|VERB flies/VERB|NOUN quickly/ADV" => "[NG time flies] quickly"
