/** Carries the state on boxes of points from one process to another, many times over. */
import type { Parcel, Transit } from '@lapse/core';
import type { Storage } from '@lapse/kernels';
import { pointsIn, type Box } from '../blocks/box.js';
import { denseViewer, type Source } from '../refined/copier.js';
import type { Site } from '../refined/level.js';

export interface Shipment {
  readonly from: number;
  readonly to: number;
  readonly box: Box;
}

export class Post<Item extends Shipment = Shipment> {
  /** Where to put what is sent, and where to find what has come. */
  readonly outgoing: (Item & Source)[] = [];
  readonly incoming: (Item & Source)[] = [];
  private readonly parcels: Parcel[][];
  private readonly storages: Storage[] = [];

  /** Two processes must list the shipments between them in the same order. */
  constructor(
    private readonly site: Site,
    shipments: readonly Item[],
    private readonly components = site.scheme.components.length,
  ) {
    const { rank } = site.crew;
    const remote = shipments.filter(({ from, to }) => from !== to);
    const [sent, received] = (['from', 'to'] as const).map((end) =>
      remote.filter((shipment) => shipment[end] === rank),
    );
    this.parcels = [
      this.pack(sent, 'to', this.outgoing),
      this.pack(received, 'from', this.incoming),
    ];
  }

  send(): Transit {
    return this.site.crew.post(this.parcels[0], this.parcels[1]);
  }

  free(): void {
    for (const storage of this.storages) storage.free();
  }

  /** All that passes between two processes is one message. */
  private pack(items: readonly Item[], end: 'from' | 'to', placed: (Item & Source)[]): Parcel[] {
    const { site, components } = this;
    return [...new Set(items.map((item) => item[end]))].map((rank) => {
      const own = items.filter((item) => item[end] === rank);
      const points = own.reduce((total, { box }) => total + pointsIn(box), 0);
      const storage = site.engine.allocate(points * components);
      this.storages.push(storage);
      let start = 0;
      for (const item of own) {
        placed.push({ ...item, viewer: denseViewer(storage, start, item.box, components) });
        start += pointsIn(item.box) * components;
      }
      return { rank, values: storage.values };
    });
  }
}
