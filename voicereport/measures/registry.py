"""Every measure, by the name that a pipeline's `measures` list uses, in the order of the columns."""

from voicereport.analyzers.registry import Step
from voicereport.measures import contact, f0, harmonicity, perturbation, pictures, source, span

MEASURES = {
    "f0": f0.F0,
    "voicing": f0.VOICING,
    "jitter": perturbation.JITTER,
    "shimmer": perturbation.SHIMMER,
    "hnr": harmonicity.HNR,
    "egg": contact.EGG,
    "source": source.SOURCE,
    "subharmonics": source.SUBHARMONICS,
}

# Results that several measures use, by parameter name.
SHARED: dict[str, Step] = {
    "span": span.analysed_span,
    "close_up": pictures.close_up,
    "doubling": source.doubling,
    "correlations": harmonicity.frame_correlations,
}
