"""Questions, forms and pages of text: what they show, and what a key does to them. A screen gives them their place."""
