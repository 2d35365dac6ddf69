const waiting = new Map<number, () => void>();
let channel: MessageChannel | undefined;
let last_id = 0;

/** Runs `task` after those queued before it. A timer would be clamped, and slowed in a hidden tab. */
export function queue_task(task: () => void): void {
  if (!channel) {
    channel = new MessageChannel();
    channel.port1.onmessage = ({ data: id }: MessageEvent<number>) => {
      const next = waiting.get(id);
      waiting.delete(id);
      next?.();
    };
  }
  waiting.set(++last_id, task);
  channel.port2.postMessage(last_id);
}

export const next_task = (): Promise<void> => new Promise(queue_task);
