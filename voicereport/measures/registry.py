"""Every measure, by the name that a pipeline's `measures` list uses, in the order of the columns."""

from voicereport.analyzers.registry import Step
from voicereport.measures import (
    background,
    cepstrum,
    contact,
    f0,
    harmonicity,
    perturbation,
    pictures,
    quality,
    source,
    tremor,
    trust,
)

MEASURES = {
    "f0": f0.F0,
    "voicing": f0.VOICING,
    "tremor": tremor.TREMOR,
    "jitter": perturbation.JITTER,
    "shimmer": perturbation.SHIMMER,
    "hnr": harmonicity.HNR,
    "cpps": cepstrum.CPPS,
    "egg": contact.EGG,
    "source": source.SOURCE,
    "subharmonics": source.SUBHARMONICS,
    "trust": trust.TRUST,  # after those that it may withhold
    "recording": quality.RECORDING,
}

# Results that several measures use, by parameter name.
SHARED: dict[str, Step] = {
    "pauses": background.pauses,
    "correlations": harmonicity.frame_correlations,
    "prominences": cepstrum.prominences,
    "doubling": source.doubling,
    "regularity": trust.regularity,
    "close_up": pictures.close_up,
}
