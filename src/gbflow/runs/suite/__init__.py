"""The accuracy suite: the default model beside its peers, on the same draws."""
