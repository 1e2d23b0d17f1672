"""The commands rifflesort and rifflesort-votes. README.md, one folder up, is the map."""
