"""What is searched, from which plans, and in what steps."""
