"""What a network of stations knows: priors for one record, and levels for places that have none."""
