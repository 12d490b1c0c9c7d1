"""The rounds of a solve, explained: in words, on the network, in charts and as exports."""
