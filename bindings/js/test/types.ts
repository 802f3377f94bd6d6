// tsc checks this file, and nothing runs it.

import * as main from "fufcc";
import * as compiler from "fufcc/compiler";

interface Clause {
  subject: string;
  verb: string;
}

const clause: Clause = { subject: "Ada", verb: "sing" };
export const sentence: string = main.realize(clause);
export const sentences: string[] = [...main.realizeMany([clause])];

// @ts-expect-error A failure may take the place of a sentence.
export const unchecked: string[] = [...main.realizeMany([clause], { errors: "return" })];

const grammar: main.Grammar = await compiler.load("a.pat", "b.pat", { deny: ["all"] });
export const spans: main.Span[] = grammar.match([["dogs", "NOUN", { Number: "Plur" }]]);

// @ts-expect-error There is no such option.
grammar.withOptions({ sed: 1 });
