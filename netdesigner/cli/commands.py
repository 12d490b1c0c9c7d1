"""The commands: the module of each, and its purpose."""

# Each command is a module with `configure(parser)` and `run(arguments) -> exit code`.
COMMANDS = {
    "solve": ("solve", "find the cheapest design"),
    "import": ("importing", "make a network from other programs' files"),
    "export": ("export", "write a network and its saved design in another format"),
    "sweep": ("sweep", "find every optimal design over a range of one rate"),
    "evaluate": ("evaluate", "price and check a design of your own"),
}
