// Installing tries once to fetch the Electron binary.
