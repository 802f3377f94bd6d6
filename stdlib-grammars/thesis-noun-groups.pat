# The automaton of appendix C of Sascha Brawer's thesis on Patti (1998), with those of its types
# that matter to it. The tests on the first adjective are there to show feature unification.

atom Degree { Absolute as "Pos", Comparative as "Cmp", Superlative as "Sup" }
atom Position { Attributive, Predicative }
atom PersonNumber { Singular as "Sing" { Sg1, Sg2, Sg3 }, Plural as "Plur" { Pl1, Pl2, Pl3 } }
atom Case { Nominative as "Nom", Genitive as "Gen", Dative as "Dat", Accusative as "Acc" }

type Agreement { number as "Number": set PersonNumber, case as "Case": set Case }
type Noun as "NOUN" "PROPN" { forced agreement: Agreement }
type Adjective as "ADJ" { position: set Position, degree as "Degree": Degree }
type Conjunction as "CCONJ"

automaton NG {
    state start {
        Noun -> noun,
        Adjective[position = Attributive, degree != Comparative] -> adjective,
    }
    state adjective { Adjective -> adjective, Conjunction -> conjunction, Noun -> noun }
    state conjunction { Adjective -> adjective }
    final state noun { Noun -> noun }
}

test "the/DET red/Adjective+Attributive+Absolute cat/Noun sat/VERB" => "the [NG red cat] sat"
test "bigger/Adjective+Comparative cats/Noun+Plural" => "bigger [NG cats]"
test "asleep/Adjective+Predicative cats/Noun" => "asleep [NG cats]"
test "big/ADJ and/CCONJ bigger/ADJ+Degree=Cmp cats/NOUN" => "[NG big and bigger cats]"
test "better/ADJ+Comparative+Attributive|ADJ+Absolute+Predicative half/NOUN" => "better [NG half]"
