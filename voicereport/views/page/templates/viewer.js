// Draws one recording on a canvas, and plays it. Times are seconds from the start of its file.

const LANES = { parts: [0, 22], wave: [24, 76], spectrogram: [104, 140], axis: [246, 18] }; // top and height
const HEIGHT = 264;
const SHORTEST_VIEW_S = 0.01;
const SAMPLES_UNDER_S = 3; // a shorter view is drawn from the samples, and a longer one from the outline
const LEAST_MARK_GAP = 4; // pixels between two cycles' marks, under which they would hide the waveform
const PITCH_COLOUR = "#0050c8";
const MARK_COLOUR = "#c03000";

let speakers = null; // the AudioContext, which a browser allows only after a click
let playing = null;

function bytesOf(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

function stopPlaying() {
  playing?.source.stop();
  playing = null;
}

class Viewer {
  constructor(canvas, recording, onDraw) {
    Object.assign(this, { canvas, recording, onDraw, media: recording.media });
    this.outline = new Int8Array(bytesOf(this.media.outline).buffer);
    this.pitchTop = 100 * Math.ceil(recording.pitch_hz.reduce((most, each) => Math.max(most, each), 200) / 90);
    this.image = new Image();
    this.image.src = `data:image/jpeg;base64,${this.media.spectrogram}`;
    this.sound = null;
    this.ready = Promise.all([this.image.decode(), this.decodeSound()]).then(() => this.draw());
    this.show(recording.start_s, recording.end_s);
    new ResizeObserver(() => this.draw()).observe(canvas);
  }

  async decodeSound() {
    if (!this.media.sound) return;
    const decoder = new OfflineAudioContext(1, 1, this.media.rate);
    this.sound = await decoder.decodeAudioData(bytesOf(this.media.sound).buffer);
  }

  get length_s() {
    return this.to_s - this.from_s;
  }

  show(from_s, to_s) {
    const { start_s, end_s } = this.recording;
    const length_s = Math.max(Math.min(to_s - from_s, end_s - start_s), SHORTEST_VIEW_S);
    this.from_s = Math.max(Math.min(from_s, end_s - length_s), start_s);
    this.to_s = this.from_s + length_s;
    this.draw();
  }

  zoom(factor, around_s = (this.from_s + this.to_s) / 2) {
    const allowed = Math.max(factor, SHORTEST_VIEW_S / this.length_s);
    this.show(around_s - (around_s - this.from_s) * allowed, around_s + (this.to_s - around_s) * allowed);
  }

  move(share) {
    this.show(this.from_s + share * this.length_s, this.to_s + share * this.length_s);
  }

  timeAt(x) {
    return this.from_s + (x / this.width) * this.length_s;
  }

  xOf(time_s) {
    return ((time_s - this.from_s) / this.length_s) * this.width;
  }

  // Asking for the same sound again stops it.
  async play(from_s, to_s) {
    const isSame = playing?.viewer === this && playing.from_s === from_s && playing.to_s === to_s;
    stopPlaying();
    if (isSame || !this.media.sound) return;
    speakers ??= new AudioContext();
    speakers.resume();
    await this.ready;
    stopPlaying();
    const source = new AudioBufferSourceNode(speakers, { buffer: this.sound });
    source.connect(speakers.destination);
    source.start(0, from_s - this.recording.start_s, to_s - from_s);
    const own = (playing = { viewer: this, source, from_s, to_s, began: speakers.currentTime });
    source.onended = () => {
      if (playing === own) playing = null;
    };
    const follow = () => {
      this.draw();
      if (playing === own) requestAnimationFrame(follow);
    };
    follow();
  }

  draw() {
    const width = (this.width = this.canvas.clientWidth);
    if (!width) return;
    this.canvas.width = Math.round(width * devicePixelRatio);
    this.canvas.height = Math.round(HEIGHT * devicePixelRatio);
    const pen = this.canvas.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.font = "12px system-ui, sans-serif";
    this.drawParts(pen);
    this.drawWave(pen, width);
    this.drawSpectrogram(pen, width);
    this.drawPitch(pen, width);
    this.drawAxis(pen, width);
    const marks = this.drawMarks(pen, width);
    const isPlaying = playing?.viewer === this;
    pen.fillStyle = MARK_COLOUR;
    if (isPlaying) pen.fillRect(this.xOf(playing.from_s + speakers.currentTime - playing.began), 0, 2, LANES.axis[0]);
    this.onDraw(this, marks, isPlaying);
  }

  drawParts(pen) {
    const [top, height] = LANES.parts;
    for (const part of this.recording.parts) {
      const left = Math.max(this.xOf(part.start_s), 0);
      const width = Math.min(this.xOf(part.end_s), this.width) - left;
      if (width <= 0) continue;
      pen.fillStyle = part.is_used ? "#111" : "#d4d4d4";
      pen.fillRect(left, top, width, height);
      pen.fillStyle = part.is_used ? "#fff" : "#111";
      const words = [part.is_used ? part.use : `left out: ${part.use}`, part.is_used ? "used" : "left out"];
      pen.fillText(words.find((each) => pen.measureText(each).width < width - 6) ?? "", left + 3, top + 15);
    }
  }

  drawWave(pen, width) {
    const [top, height] = LANES.wave;
    const hasSamples = this.sound && this.length_s < SAMPLES_UNDER_S;
    const values = hasSamples ? this.sound.getChannelData(0) : this.outline;
    const perSecond = hasSamples ? this.media.rate : 2 / this.media.step_s;
    const first = 2 * Math.floor(((this.from_s - this.recording.start_s) * perSecond) / 2);
    const shown = values.subarray(first, first + Math.ceil(this.length_s * perSecond) + 4);
    const peak = shown.reduce((most, each) => Math.max(most, Math.abs(each)), hasSamples ? 0.01 : 2);
    const yOf = (value) => top + (height / 2) * (1 - value / peak);
    const xOf = (at) => this.xOf(this.recording.start_s + (first + at) / perSecond);
    pen.fillStyle = pen.strokeStyle = "#222";
    if (hasSamples && shown.length < 4 * width) {
      pen.beginPath();
      shown.forEach((value, at) => pen.lineTo(xOf(at), yOf(value)));
      pen.stroke();
      return;
    }
    // A bar from the lowest value to the highest, for each pixel or each pair of the outline.
    const size = 2 * Math.ceil(shown.length / width / 2);
    for (let at = 0; at < shown.length; at += size) {
      const own = shown.subarray(at, at + size);
      const [lowest, highest] = [Math.min(...own), Math.max(...own)];
      pen.fillRect(xOf(at), yOf(highest), xOf(at + size) - xOf(at) + 0.5, Math.max(yOf(lowest) - yOf(highest), 1));
    }
  }

  drawSpectrogram(pen, width) {
    if (!this.image.naturalWidth) return;
    const [top, height] = LANES.spectrogram;
    const first = (this.from_s - this.recording.start_s) / this.media.step_s;
    pen.drawImage(this.image, first, 0, this.length_s / this.media.step_s, this.image.naturalHeight, 0, top, width, height);
    this.label(pen, `Spectrogram to ${this.media.top_hz} Hz`, 2, top + 12, "#111", "left");
  }

  drawPitch(pen, width) {
    const [top, height] = LANES.spectrogram;
    const { pitch_times: times, pitch_hz: values } = this.recording;
    for (const [colour, size] of [["#fff", 5], [PITCH_COLOUR, 3]]) {
      pen.fillStyle = colour;
      times.forEach((time_s, at) => {
        if (time_s < this.from_s || time_s > this.to_s) return;
        pen.fillRect(this.xOf(time_s) - size / 2, top + height * (1 - values[at] / this.pitchTop) - size / 2, size, size);
      });
    }
    if (!times.length) return;
    this.label(pen, `Pitch ${this.pitchTop} Hz`, width - 2, top + 12, PITCH_COLOUR, "right");
    this.label(pen, `${this.pitchTop / 2}`, width - 2, top + height / 2 + 4, PITCH_COLOUR, "right");
  }

  // Returns how many marks were drawn.
  drawMarks(pen, width) {
    const marks = this.recording.marks.filter((time_s) => time_s >= this.from_s && time_s <= this.to_s);
    const taken = marks.length > 1 ? this.xOf(marks.at(-1)) - this.xOf(marks[0]) : width;
    if (taken < LEAST_MARK_GAP * (marks.length - 1) || this.length_s > SAMPLES_UNDER_S) return 0;
    pen.fillStyle = MARK_COLOUR;
    for (const time_s of marks) pen.fillRect(this.xOf(time_s) - 0.5, LANES.wave[0], 1, LANES.wave[1]);
    return marks.length;
  }

  drawAxis(pen, width) {
    const least_s = (this.length_s * 70) / width;
    const power = 10 ** Math.floor(Math.log10(least_s));
    const step_s = power * [1, 2, 5, 10].find((factor) => factor * power >= least_s);
    const decimals = Math.max(-Math.floor(Math.log10(step_s)), 0);
    pen.fillStyle = "#111";
    pen.textAlign = "left";
    for (let tick = Math.ceil(this.from_s / step_s); tick * step_s < this.to_s; tick++) {
      pen.fillRect(this.xOf(tick * step_s), LANES.axis[0] - 2, 1, 8);
      pen.fillText(`${(tick * step_s).toFixed(decimals)} s`, this.xOf(tick * step_s) + 3, LANES.axis[0] + 13);
    }
  }

  label(pen, text, x, y, colour, side) {
    Object.assign(pen, { textAlign: side, lineWidth: 3, strokeStyle: "#fff", fillStyle: colour });
    pen.strokeText(text, x, y);
    pen.fillText(text, x, y);
  }
}
