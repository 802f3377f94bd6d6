# German noun phrases whose determiner, adjectives and noun agree in case, number and gender.

use "std:ud"

type NP { Case: set Case, Number: set Number, Gender: set Gender }

let Determiner = DET[Case = $case, Number = $number, Gender = $gender]
let Adjective = ADJ[Case = $case, Number = $number, Gender = $gender]
let Noun = NOUN[Case = $case, Number = $number, Gender = $gender]
let Name = PROPN[Case = $case, Number = $number, Gender = $gender]
let Attributes = Adjective ((CCONJ | ",")? ADV? Adjective)*

pattern NP = (determiner:Determiner NUM? (ADV* Attributes)? | NUM? Attributes?) head:(Noun | Name+)
    => NP[Case = $case, Number = $number, Gender = $gender]

test "der/DET+Nom+Sing+Masc sehr/ADV alte/ADJ+Nom+Sing Mann/NOUN+Nom+Acc+Dat+Sing+Masc"
  => "[NP der sehr alte Mann]"
test "das/DET+Nom+Acc+Sing+Neut Mann/NOUN+Sing+Masc" => "das [NP Mann]"
test "der/DET+Nom+Sing+Masc|DET+Gen+Dat+Sing+Fem|DET+Gen+Plur Frau/NOUN+Sing+Fem" => "[NP der Frau]"
# Each pair agrees, but no one case suits all three.
test "der/DET+Nom+Sing+Masc|DET+Gen+Dat+Sing+Fem alte/ADJ+Nom+Acc+Sing Frau/NOUN+Sing+Fem"
  => "der [NP alte Frau]"
