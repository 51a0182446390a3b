"""That state, in the form that the browser draws."""
