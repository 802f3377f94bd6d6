// Each way in which a grammar can nest, by the name of a file: its text for a given depth.

const nested = (depth, open, middle, close) => open.repeat(depth) + middle + close.repeat(depth);
const chain = (depth, link) => Array.from({ length: depth }, (_, n) => link(n, n + 1)).join("\n");
const ALE = "bot sub [a, t]. a sub []. t sub [] intro [f:bot].\n";

export const NESTINGS = {
  "fds.fuf": (depth) => `(${nested(depth, "(a (", "(b 1)", "))")})`,
  "alts.fuf": (depth) => `(${nested(depth, "(alt (((x 1) (x 2)) ((y 1) ", "(b 1)", ")))")})`,
  "path.fuf": (depth) => `(({${"a ".repeat(depth)}} 1))`,
  "list.fuf": (depth) => `((a ${nested(depth, "~(", "1", ")")}))`,
  "definitions.fuf": (depth) =>
    `${chain(depth, (n, next) => `(def-alt d${n} (((a 1)) ((b ((:! d${next}))))))`)}
     (def-alt d${depth} (((a 1)))) ((:! d0))`,
  "test.fuf": (depth) => `((test ${nested(depth, "(not ", "#@{^ a}", ")")}))`,
  "quotes.fuf": (depth) => `(setq x ${"`".repeat(depth)}a) ((a 1))`,
  "calls.fuf": (depth) =>
    `(defun f (n) (if (= n 0) 0 (car (mapcar (lambda (m) (let ((k (f m))) k)) (list (- n 1))))))
     (f ${depth}) ((a 1))`,
  "applies.fuf": (depth) =>
    `(defun f (n) (or (= n 0) (apply #'f (list (- n 1))))) (f ${depth}) ((a 1))`,
  "macros.fuf": (depth) =>
    `(defmacro m (n) (if (= n 0) 0 \`(progn (m ,(- n 1)) 1))) (m ${depth}) ((a 1))`,
  "values.fuf": (depth) =>
    `(setq x '((b 1))) (dotimes (i ${depth}) (setq x (list (list 'a x)))) (setq *u-grammar* x)`,
  "features.ale": (depth) => `${ALE}w ---> ${"f:".repeat(depth)}a.`,
  "brackets.ale": (depth) => `${ALE}w ---> ${nested(depth, "(t, f:", "a", ")")}.`,
  "choices.ale": (depth) => `${ALE}p(X) if ${nested(depth, "(X =@ a ; ", "true", ")")}.`,
  "terms.ale": (depth) => `${ALE}w ---> f:(a_ ${nested(depth, "g(", "x", ")")}).`,
  "macros.ale": (depth) =>
    `${ALE}${chain(depth, (n, next) => `m${n} macro f:(@ m${next}).`)} m${depth} macro a. w ---> @ m0.`,
  "groups.pat": (depth) => `type A pattern P = ${nested(depth, "(A ", "A", ")?")} A`,
  "names.pat": (depth) =>
    `type A let P0 = A ${chain(depth, (n, next) => `let P${next} = P${n} A`)} pattern P = P${depth}`,
};
