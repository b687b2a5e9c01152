"""From a config to a plan, each rule's step, the reports, and the accuracy suite."""
