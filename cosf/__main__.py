"""`python -m cosf` is the command `cosf`."""

from cosf.cli.app import main

try:
    main()
finally:
    # After a Ctrl-C inside any `exec`, as when a class is made, `python -m` would end by the signal. This clears that.
    exec("")
