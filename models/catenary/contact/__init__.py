"""Where collector strips meet the contact wires, and with what force."""
