"""All that exists only to keep a promise to programs that were written for earlier releases."""
