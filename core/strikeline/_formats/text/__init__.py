"""What the text formats share: a file of any dialect becomes a `Table` of named columns."""
