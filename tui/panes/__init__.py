"""The parts of the live console. Each turns what is known into lines, for the room that it is given."""
