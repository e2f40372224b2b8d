"""The papers' models beside real populations. All of it is ours, and none of it is a verdict."""
