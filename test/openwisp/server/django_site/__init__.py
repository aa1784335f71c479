"""A throw-away OpenWISP installation: stock modules, one process, loopback only."""
