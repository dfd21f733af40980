"""Every simulator, by the name that `--method` takes; the first is the default."""

from voicereport.simulation import vowel
from voicereport.simulation.sound import Simulator

SIMULATORS = {
    "vowel": Simulator(vowel.synthesise, vowel.SUMMARY),
}
