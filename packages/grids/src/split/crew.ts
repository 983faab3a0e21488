/** The processes that share a grid. A single process is a crew of one, which never sends anything. */
import { InputError, RunError, type Parcel, type Team, type Transit } from '@lapse/core';

export const ARRIVED: Transit = { poll() {}, wait() {} };

/** What the first process tells the others while it leads. */
type Order = { readonly service: number; readonly request: unknown } | 'go on' | 'give up';

export class Crew {
  readonly rank: number;
  readonly size: number;
  private readonly services: ((request: never) => void)[] = [];
  private isLeading = false;

  constructor(private readonly team?: Team) {
    this.rank = team?.rank ?? 0;
    this.size = team?.size ?? 1;
  }

  /** Whether several processes are all doing the same, as in an analysis. */
  get isInStep(): boolean {
    return this.team !== undefined && !this.isLeading;
  }

  gather<Data>(own: Data): Data[] {
    if (!this.team) return [own];
    if (!this.isLeading) return this.team.gather(own);
    throw new RunError('on several processes, an output can only sample or save the grid');
  }

  post(outgoing: readonly Parcel[], incoming: readonly Parcel[]): Transit {
    const { team } = this;
    if (!team || outgoing.length + incoming.length === 0) return ARRIVED;
    if (team.post) return team.post(outgoing, incoming);
    team.exchange(outgoing, incoming);
    return ARRIVED;
  }

  /**
   * Gives the first process a way to make the others `serve` a request while it leads. All processes
   * must offer the same services in the same order.
   */
  offer<Request>(serve: (request: Request) => void): (request: Request) => void {
    const service = this.services.push(serve) - 1;
    return (request) => {
      if (this.isInStep)
        throw new InputError('an analysis saves the whole grid, so it needs a single process');
      this.team?.gather<Order>({ service, request });
    };
  }

  /**
   * Gives a way to do `work` on all processes, whether all of them ask for it or only the first while
   * it leads. Like a service, it must be offered by all in the same order.
   */
  jointly<Request, Result>(
    work: (request: Request, isForAll: boolean) => Result,
  ): (request: Request) => Result {
    const ask = this.offer((request: Request) => void work(request, false));
    return (request) => {
      if (!this.isLeading) return work(request, true);
      ask(request);
      this.isLeading = false;
      try {
        return work(request, false);
      } finally {
        this.isLeading = true;
      }
    };
  }

  /** The others serve the first process until it has done its `work`, and then do theirs. */
  lead(work: () => void): void {
    const { team } = this;
    if (team && this.rank > 0) return this.follow(team, work);
    let last: Order = 'give up';
    this.isLeading = true;
    try {
      work();
      last = 'go on';
    } finally {
      this.isLeading = false;
      team?.gather(last);
    }
  }

  private follow(team: Team, work: () => void): void {
    for (;;) {
      const [order] = team.gather<Order | undefined>(undefined) as Order[];
      if (order === 'go on') return work();
      if (order === 'give up') throw new RunError('the first process has failed');
      this.services[order.service](order.request as never);
    }
  }
}
