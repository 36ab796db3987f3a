"""What can be wrong between the keys of a study, when each is right by itself."""
