def run(n):
    text = "".join(f"word{i % 1000}" + ("\n" if i % 10 == 9 else " ") for i in range(n))
    lines = words = sevens = 0
    for c in text:
        if c == "\n":
            lines += 1
        elif c == " ":
            words += 1
        elif c == "7":
            sevens += 1
    return f"{len(text)} {lines} {words} {sevens}"
