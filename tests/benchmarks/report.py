"""Markdown tables, and the list of wrong answers that makes a benchmark fail."""

WRONG = []


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(title, *columns):
    print(f"\n### {title}\n")
    row(*columns)
    row(*["---"] * len(columns))


def expect(holds, what):
    if not holds:
        WRONG.append(what)
