"""How the methods behave over repeated life tests of one design."""
