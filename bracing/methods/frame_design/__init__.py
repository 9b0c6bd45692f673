"""The Specification's frame methods: `dm`, `elm`, `fom`, and Sabelli's `iam`."""
