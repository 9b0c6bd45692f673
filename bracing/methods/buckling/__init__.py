"""Methods that find a buckling load: `elastic`, `ilba`, `inba` and `shell-buckling`."""
