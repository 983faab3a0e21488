/** Copies of the points that a process needs of a level, and that other processes hold. */
import type { Transit } from '@lapse/core';
import type { Call } from '@lapse/kernels';
import { intersect, pointsIn, type Box } from '../blocks/box.js';
import { Batches } from '../refined/batches.js';
import type { Source } from '../refined/copier.js';
import { originalOf, type Image } from '../refined/frame.js';
import type { Level, Piece, Site } from '../refined/level.js';
import { union, within } from '../refined/region.js';
import { Post, type Shipment } from './post.js';

export class Halo {
  readonly post: Post;
  private readonly batches: Batches;

  /** Whoever holds one of the `readers` gets the points that stand for what it `needs`. */
  constructor(
    private readonly site: Site,
    private readonly level: Level,
    readers: readonly Piece[],
    needs: (reader: Piece) => Box[],
    images: readonly Image[] = level.frame.images,
  ) {
    const { crew, engine } = site;
    const wanted = new Map<number, Box[]>();
    for (const reader of crew.size > 1 ? readers : []) {
      const originals = needs(reader).flatMap((box) =>
        images
          .map((image) => ({ image, part: image.range ? intersect(box, image.range) : box }))
          .filter(({ part }) => pointsIn(part) > 0)
          .map(({ image, part }) => originalOf(image, part)),
      );
      wanted.set(reader.rank, [...(wanted.get(reader.rank) ?? []), ...originals]);
    }
    const shipments = [...wanted].flatMap(([to, region]) =>
      (to === crew.rank ? level.pieces : level.patches)
        .filter(({ rank }) => rank !== to)
        .flatMap(({ rank: from, evolved }): Shipment[] =>
          union(within(region, evolved)).map((box) => ({ from, to, box })),
        ),
    );
    this.post = new Post(site, shipments);
    this.batches = new Batches(engine);
  }

  send(register: number): Transit {
    const { post, level, site } = this;
    if (post.outgoing.length > 0) {
      this.batches.run(String(level.slots[register]), () => {
        const own = level.sources(register);
        return [post.outgoing.map(({ box, viewer }) => site.copier.gather(own, box, viewer))];
      });
    }
    return post.send();
  }

  /** Puts in the post what is to be sent of a source. */
  packing(source: Source): Call[] {
    const { copier } = this.site;
    return this.post.outgoing.flatMap(({ box, viewer }) => copier.gather([source], box, viewer));
  }

  /** This process's patches, and what has arrived of the others. */
  sources(register: number): Source[] {
    return [...this.level.sources(register), ...this.post.incoming];
  }

  free(): void {
    this.batches.clear();
    this.post.free();
  }
}
