"""The ground floor: samples, results, distributions and argument checks."""
