"""The labelling loop: asking for labels, keeping the answers, and measuring the model on them."""
