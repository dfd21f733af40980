"""Fits the networks. The settings were chosen on speakers and rooms that each trial fit had not seen."""

from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from training.correction.dataset import Dataset
from voicereport.correction import network
from voicereport.correction.network import INDICES, SOURCES, SPEECH, VOWEL, InputLayout, Networks
from voicereport.model import Floats

MEMBERS = 3
HIDDEN = (160, 64)
EPOCHS = 60
BATCH = 256
LEARNING_RATE = 0.004
WEIGHT_DECAY = 0.8
INPUT_NOISE = 0.5  # standard deviations
DROPOUT = 0.45
# The errors that weigh the same: one for each of TARGETS, and for the echoes and the noise.
UNITS = (0.6, 0.6, 0.5, 0.7, 1.0, 2.0, 0.4)
LEVEL_UNIT_DB = 6
LEVEL_MIDDLES_DB = (10, 35)
MARGIN_WEIGHT = 0.3  # of the expected errors, beside the shifts
ROBUST_UNITS = 2  # a larger error is weighed by its size, and not by its square
# A hoarse voice has noise and slow decays of its own, and would pass for a better voice in a worse room. So an error
# that flatters weighs this much more for a voice that was rated 100, and by the square of the rating for others.
FLATTERY_WEIGHT = 4
BETTER = (-1, -1, -1, 1, 1, 1, -1)  # the sign of an improvement, for each of TARGETS
# A scene does no harm if it moves nothing by this many units, and has no stronger echoes or noise than these.
HARMLESS_UNITS = 0.25
HARMLESS_DB = (18, 35)
# How often an example is shown whole, without its indices, as a vowel alone and as speech alone.
SHOWN = {(): 0.62, (INDICES,): 0.06, (INDICES, SPEECH): 0.16, (INDICES, VOWEL): 0.16}
FORGOTTEN_CODEC = 0.4  # of the compressed examples are shown as if they had been saved as WAV afterwards


class Wanted(NamedTuple):
    shifts: Tensor
    levels_db: Tensor  # the voice over the echoes, and over the noise
    severities: Tensor  # from 0 to 1
    is_as_recorded: Tensor


def fitted_networks(data: Dataset, layout: InputLayout, seed: int) -> Networks:
    """Their margins are one expected error, until they are calibrated."""
    values = data.table.values
    means, deviations = np.nanmean(values, 0), np.nanstd(values, 0) + 1e-6
    networks = Networks(layout, means, deviations, [], np.ones((2, len(UNITS))))
    networks.members.extend(_fitted(networks, data, 100 * seed + member) for member in range(MEMBERS))
    return networks


def _fitted(networks: Networks, data: Dataset, seed: int) -> list[Floats]:
    torch.set_num_threads(1)  # so that the result does not depend on the number of cores
    torch.manual_seed(seed)
    inputs = torch.from_numpy(networks.standardised(data.table))
    columns = data.shifts, np.column_stack([data.direct_db, data.snr_db]), np.nan_to_num(data.severity) / 100
    wanted = Wanted(*(torch.tensor(each, dtype=torch.float32) for each in columns), torch.tensor(data.is_as_recorded))
    sizes, layers = (inputs.shape[1], *HIDDEN), list[nn.Module]()
    for size, next_size in zip(sizes, HIDDEN, strict=False):
        layers += [nn.Linear(size, next_size), nn.SiLU(), nn.Dropout(DROPOUT)]
    model = nn.Sequential(*layers[:-1], nn.Linear(HIDDEN[-1], network.OUTPUTS))
    optimiser = torch.optim.AdamW(model.parameters(), weight_decay=WEIGHT_DECAY, fused=True)
    batches = len(inputs) // BATCH
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, LEARNING_RATE, EPOCHS * batches, pct_start=0.1)
    scale, offset = _output_scaling()
    for _ in range(EPOCHS):
        shown, is_compressed = _disturbed(inputs, networks)
        for batch in torch.randperm(len(inputs))[: batches * BATCH].view(batches, BATCH):
            optimiser.zero_grad()
            outputs, has = model(shown[batch]) * scale + offset, shown[batch, -3:] > 0
            _loss(outputs, Wanted(*(each[batch] for each in wanted)), has, is_compressed[batch]).backward()
            optimiser.step()
            schedule.step()
    found = [torch.vstack([each.weight.T, each.bias]).detach() for each in model if isinstance(each, nn.Linear)]
    found[-1] = found[-1] * scale
    found[-1][-1] += offset
    return [layer.half().float().numpy() for layer in found]  # as the file holds them


def _output_scaling() -> tuple[Tensor, Tensor]:
    scale, offset = torch.ones(network.OUTPUTS), torch.zeros(network.OUTPUTS)
    scale[network.SHIFTS], offset[network.LOG_ERRORS] = 2 * torch.tensor(UNITS), torch.tensor(UNITS).log()
    levels = [network.DIRECT_DB, network.SNR_DB]
    scale[levels], offset[levels] = 2 * LEVEL_UNIT_DB, torch.tensor(LEVEL_MIDDLES_DB, dtype=torch.float32)
    scale[network.GOOD_LOGIT] = 3
    return scale, offset


def _disturbed(inputs: Tensor, networks: Networks) -> tuple[Tensor, Tensor]:
    """With noise, and with some of the evidence left out; and which of them are still known to be compressed."""
    values, has = inputs[:, :-3].clone(), inputs[:, -3:] > 0
    codec = [at for at, (_, name) in enumerate(networks.layout.names) if name == "lossy"]
    lossless = torch.tensor(-networks.means / networks.deviations, dtype=torch.float32)[codec]
    values[:, codec] = torch.where(torch.rand(len(values), 1) < FORGOTTEN_CODEC, lossless, values[:, codec])
    is_compressed = (values[:, codec] > 0).any(1)
    kept = torch.tensor([[source not in hidden for source in range(3)] for hidden in SHOWN])
    chosen = kept[torch.multinomial(torch.tensor(list(SHOWN.values())), len(values), replacement=True)]
    has = torch.where(has[:, [SPEECH]] & has[:, [VOWEL]], has & chosen, has)
    values += INPUT_NOISE * torch.randn_like(values)
    return torch.column_stack([values * has[:, networks.layout.sources], has]), is_compressed


def _loss(outputs: Tensor, wanted: Wanted, has: Tensor, is_compressed: Tensor) -> Tensor:
    units, is_known = torch.tensor(UNITS), has[:, SOURCES] & wanted.shifts.isfinite()
    shifts = wanted.shifts.nan_to_num() * is_known
    errors, log_errors = outputs[:, network.SHIFTS] - shifts, outputs[:, network.LOG_ERRORS]
    flatters = errors * torch.tensor(BETTER) > 0
    of_shifts = _robust(errors / units) * (1 + FLATTERY_WEIGHT * flatters * wanted.severities[:, None] ** 2)
    of_margins = (errors.detach().abs() + 0.05 * units) * (-log_errors).exp() + log_errors  # Laplace's likelihood
    of_levels = _robust((outputs[:, [network.DIRECT_DB, network.SNR_DB]] - wanted.levels_db) / LEVEL_UNIT_DB)
    is_harmless = (shifts.abs() < HARMLESS_UNITS * units).all(1) & (wanted.levels_db > torch.tensor(HARMLESS_DB)).all(1)
    is_good = (is_harmless & ~is_compressed) | wanted.is_as_recorded
    of_grade = functional.binary_cross_entropy_with_logits(outputs[:, network.GOOD_LOGIT], is_good.float())
    return ((of_shifts + MARGIN_WEIGHT * of_margins) * is_known).sum(1).mean() + of_levels.sum(1).mean() + of_grade


def _robust(errors: Tensor) -> Tensor:
    return ROBUST_UNITS**2 * ((1 + (errors / ROBUST_UNITS) ** 2).sqrt() - 1)
