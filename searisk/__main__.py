"""Start the command, once it is sure that the `cli` which Python will find is searisk's."""

from importlib import import_module

from searisk.hidden_packages import check_command


def main() -> None:
    check_command()
    import_module("cli.main").main()


if __name__ == "__main__":
    main()
