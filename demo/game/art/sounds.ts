import { grain } from "./picture.js";

const RATE = 22_050;

/** `notes` are semitones from A4, each `length` seconds long. `bend` is in octaves a note, `hiss` from 0 to 1. */
interface Sound {
  notes: number[];
  length: number;
  bend?: number;
  hiss?: number;
}

const SOUNDS: Record<string, Sound> = {
  slide: { notes: [-12], length: 0.12, bend: 1, hiss: 0.3 },
  bump: { notes: [-22], length: 0.08, bend: -1, hiss: 0.1 },
  light: { notes: [7, 14, 19], length: 0.07 },
  out: { notes: [-5], length: 0.6, bend: -2, hiss: 0.6 },
  clear: { notes: [3, 7, 10, 15], length: 0.11 },
  win: { notes: [3, 7, 10, 15, 10, 15, 19, 22, 27], length: 0.14 },
};

function samples_of({ notes, length, bend = 0, hiss = 0 }: Sound): number[] {
  const count = Math.round(length * RATE);
  let phase = 0;
  return notes.flatMap((note) =>
    Array.from({ length: count }, (_, index) => {
      phase += (440 * 2 ** (note / 12 + (bend * index) / count)) / RATE;
      const triangle = Math.abs((phase % 1) * 4 - 2) - 1;
      const envelope = Math.min(1, index / 60) * (1 - index / count);
      return (triangle * (1 - hiss) + (grain(index, 1) * 2 - 1) * hiss) * envelope * 0.35;
    }),
  );
}

/** 16-bit mono PCM. */
function wav_of(samples: number[]): Uint8Array {
  const wav = Buffer.alloc(44 + samples.length * 2);
  wav.write("RIFF....WAVEfmt ....................data");
  wav.writeUInt32LE(wav.length - 8, 4);
  wav.writeUInt32LE(16, 16); // size of the format chunk
  wav.writeUInt16LE(1, 20); // PCM
  wav.writeUInt16LE(1, 22); // channels
  wav.writeUInt32LE(RATE, 24);
  wav.writeUInt32LE(RATE * 2, 28); // bytes a second
  wav.writeUInt16LE(2, 32); // bytes a sample
  wav.writeUInt16LE(16, 34); // bits a sample
  wav.writeUInt32LE(samples.length * 2, 40);
  samples.forEach((sample, index) => wav.writeInt16LE(Math.round(sample * 32_767), 44 + index * 2));
  return wav;
}

/** The sound effects, as WAV files. */
export function sound_files(): Record<string, Uint8Array> {
  return Object.fromEntries(
    Object.entries(SOUNDS).map(([name, sound]) => [`sounds/${name}.wav`, wav_of(samples_of(sound))]),
  );
}
