"""Every simulator, by the name of its `--method` and of its settings; the first is the default."""

from voicereport.simulation import folds, pulses, vowel
from voicereport.simulation.sound import Simulator

SIMULATORS = {
    "folds": Simulator(folds.simulate, folds.SUMMARY, folds.TRACES, folds.summarise),
    "vowel": Simulator(vowel.synthesise, vowel.SUMMARY),
    "pulses": Simulator(pulses.synthesise, pulses.SUMMARY),
}
