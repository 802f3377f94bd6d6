"""Two grammars in one program.

fufcc std:tiny --emit=cdylib
fufcc ../weather.fuf --emit=cdylib
python3 realize.py
"""

from fuf import FD, FufError, Grammar, Realizer


def look_outside(_path: str, fd: str) -> FD:
    return {"lex": "wet" if "Bergen" in fd else "sunny"}


def main() -> None:
    tiny = Realizer(Grammar("./libtiny.so", "tiny"))
    weather = Realizer(Grammar("./libweather.so", "weather"))

    tiny.add_word("wug", "plural", "wuggen")
    print(tiny.realize('((cat clause) (subject ((lex "wug") (number plural))) (verb === sleep))'))
    print(tiny.realize({"cat": "clause", "subject": {"lex": "cat"}, "verb": {"lex": "purr"}}))
    try:
        tiny.realize('{"cat": clause}')
    except FufError as error:
        print(error)

    weather.register("look-outside", look_outside)
    for sentence in weather.sentences({"cat": "report", "place": {"lex": "Bergen"}}):
        print(sentence)


if __name__ == "__main__":
    main()
