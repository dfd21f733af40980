extends: default
description: "Running speech: F0 statistics, voicing and CPPS"

measures: [f0, voicing, cpps, spl, close, recording]

span:
  part: whole
