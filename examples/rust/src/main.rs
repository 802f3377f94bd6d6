//! Two grammars in one program, which `build.rs` compiles: `cargo run`.

fn main() -> fuf::Result<()> {
    let mut tiny = fuf::grammar!(tiny_grammar)?.realizer()?;
    let mut weather = fuf::grammar!(weather_grammar)?.realizer()?;

    tiny.add_word("wug", "plural", "wuggen")?;
    for input in [
        r#"((cat clause) (subject ((lex "wug") (number plural))) (verb === sleep))"#,
        r#"{"cat": "clause", "subject": {"lex": "cat"}, "verb": {"lex": "purr"}}"#,
        r#"{"cat": clause}"#,
    ] {
        match tiny.realize(input) {
            Ok(sentence) => println!("{sentence}"),
            Err(error) => println!("{error}"),
        }
    }

    weather.register("look-outside", |_path, fd| {
        let sky = if fd.contains("Bergen") { "wet" } else { "sunny" };
        Ok(Some(format!("((lex {sky:?}))")))
    })?;
    weather.read(r#"{"cat": "report", "place": {"lex": "Bergen"}}"#)?;
    while weather.solve()? {
        println!("{}", weather.sentence()?);
    }
    Ok(())
}
