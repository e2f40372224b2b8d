"""Helpers that draw or mark up: block diagrams, explorers and Markdown."""
