# The universal tags and features of Universal Dependencies, version 2. The nearest tags of the
# Penn Treebank (in capitals) and of Apertium (in small letters) stand for them too.

atom Animacy { Anim, Hum, Inan, Nhum }
atom Aspect { Hab, Imp, Iter, Perf, Prog, Prosp }
atom Case {
    Nom as "nom" "subj", Acc as "acc" "obj", Dat as "dat", Gen as "gen", Voc as "voc", Loc as "loc",
    Ins as "ins", Abs, Erg, Par, Ess, Tra, Com, Abe, Ine, Ill, Ela, Ade, All, Abl,
}
atom Definite { Def as "def", Ind as "ind", Spec, Cons, Com }
atom Degree { Pos as "JJ", Cmp as "comp" "JJR" "RBR", Sup as "sup" "JJS" "RBS", Abs, Equ }
atom Gender { Masc as "m", Fem as "f", Neut as "nt", Com }
atom Mood { Ind, Imp as "imp", Cnd, Sub, Jus, Opt, Pot, Qot }
atom Number { Sing as "sg" "NN" "NNP", Plur as "pl" "NNS" "NNPS", Dual, Ptan, Coll }
atom NumType { Card, Ord as "ord", Mult, Frac, Sets, Dist, Range }
atom Person { 0, 1 as "p1", 2 as "p2", 3 as "p3" "VBZ", 4 }
atom Polarity { Pos, Neg }
atom PronType { Prs, Rcp, Art, Int as "itg", Rel as "rel", Exc, Dem as "dem", Emp, Tot, Neg, Ind }
atom Tense { Past as "past" "VBD", Pres as "pres" "VBP" "VBZ", Fut, Imp, Pqp }
atom VerbForm {
    Fin as "pres" "past" "imp" "VBD" "VBP" "VBZ" "MD", Inf as "inf" "VB",
    Part as "pp" "pprs" "VBN" "VBG", Ger as "ger", Conv, Gdv, Sup, Vnoun,
}
atom Voice { Act, Mid, Pass, Cau }
atom Flag { Yes, No }

type Word {
    Animacy: set Animacy,
    Aspect: set Aspect,
    Case: set Case,
    Definite: set Definite,
    Degree: set Degree,
    Gender: set Gender,
    Mood: set Mood,
    Number: set Number,
    NumType: set NumType,
    Person: set Person,
    Polarity: set Polarity,
    PronType: set PronType,
    Tense: set Tense,
    VerbForm: set VerbForm,
    Voice: set Voice,
    Abbr: Flag,
    Foreign: Flag,
    Poss: Flag,
    Reflex: Flag,
    Typo: Flag,
}

type ADJ as "JJ" "JJR" "JJS" "adj",
    ADP as "IN" "RP" "pr",
    ADV as "RB" "RBR" "RBS" "WRB" "adv" "preadv",
    AUX as "MD" "vbser" "vbhaver" "vbmod" "vbdo" "vaux",
    CCONJ as "CC" "cnjcoo",
    DET as "DT" "PDT" "WDT" "det" "predet",
    INTJ as "UH" "ij",
    NOUN as "NN" "NNS" "n",
    NUM as "CD" "num",
    PART as "POS" "TO",
    PRON as "PRP" "PRP$" "WP" "WP$" "EX" "prn",
    PROPN as "NNP" "NNPS" "np",
    PUNCT as "." "," ":" "(" ")" "``" "''" "-LRB-" "-RRB-" "sent" "cm" "guio" "lpar" "rpar" "apos",
    SCONJ as "cnjsub" "cnjadv",
    SYM as "$" "#",
    VERB as "VB" "VBD" "VBG" "VBN" "VBP" "VBZ" "vblex",
    X as "FW" "LS"
    : Word
