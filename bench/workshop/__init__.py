"""Six models as users write them. Each has a module that makes an instance and solves it by a rule."""
