# What an assessment starts from where it names a preset of a line. It sets all the other keys.
format: 1
