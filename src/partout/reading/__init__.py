"""Files and plain data -> tables -> `Problem`; and saved results -> `Front`."""
