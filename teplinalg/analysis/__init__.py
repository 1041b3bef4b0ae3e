"""What an ensemble or a code can do, one subpackage a question."""
