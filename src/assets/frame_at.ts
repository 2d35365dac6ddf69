/** The frame that shows `time` milliseconds into a looping animation of an atlas or a Tiled tile. */
export function frame_at<Frame extends { duration: number }>(frames: readonly Frame[], time: number): Frame {
  const total = frames.reduce((sum, frame) => sum + frame.duration, 0);
  let left = ((time % total) + total) % total;
  return frames.find((frame) => (left -= frame.duration) < 0) ?? frames[0];
}
