"""The JavaScript, styles and HTML of the page."""
