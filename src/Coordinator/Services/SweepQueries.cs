using SdeCluster.Coordinator.Monitoring;
using SdeCluster.Inference.Results;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Status;
using Subject = SdeCluster.Protocol.Query.Types.Subject;

namespace SdeCluster.Coordinator.Services;

/// <summary>Asks the coordinator how sweeps, chains and members stand.</summary>
internal sealed class SweepQueries(CoordinatorLink link, CoordinatorServices process)
{
    public Outage? Outage => process.Database.Outage;

    public Task<SweepStatus> Status(string sweep, CancellationToken cancellation) =>
        link.AskStatus(new Query { Sweep = sweep }, cancellation);

    /// <summary>The coordinator gives a page at a time, and this gathers as many as are asked for.</summary>
    public async Task<SweepPage> List(SweepListing listing, CancellationToken cancellation)
    {
        List<SweepStatus> found = [];
        var rest = listing.Checked();
        while (true)
        {
            var query = new Query { Subject = Subject.Sweeps, ListingJson = Json.Write(rest) };
            var page = await link.Ask<SweepPage>(query, cancellation);
            found.AddRange(page.Sweeps.Select(link.WithOutage));
            rest = rest with { Offset = rest.Offset + page.Sweeps.Count, Limit = rest.Limit - page.Sweeps.Count };
            if (rest.Offset >= page.Total || rest.Limit == 0)
            {
                // A sweep submitted meanwhile pushes another onto the next page too.
                return page with { Sweeps = [.. found.DistinctBy(sweep => sweep.Id)] };
            }
        }
    }

    /// <summary>It answers in an outage too, since that is when it is needed most.</summary>
    public async Task<ClusterStatus> Cluster(CancellationToken cancellation)
    {
        ClusterLoad? load = null;
        try
        {
            load = await Load(cancellation);
        }
        catch (DatabaseAwayException)
        {
            // The members are known without it.
        }

        var events = await Events(ClusterLog.MostRecent, cancellation);
        return new ClusterStatus(process.Members.Rows(load), events) { DatabaseOutage = Outage };
    }

    public Task<ClusterLoad> Load(CancellationToken cancellation) =>
        link.Ask<ClusterLoad>(new Query { Subject = Subject.Cluster }, cancellation);

    /// <summary>The latest first.</summary>
    public Task<List<RecentEvent>> Events(int count, CancellationToken cancellation) =>
        process.Events.Latest(count, asksDatabase: Outage is null, cancellation);

    public Task<List<LoadSample>> LoadOverTime(CancellationToken cancellation) =>
        link.Ask<List<LoadSample>>(new Query { Subject = Subject.LoadOverTime }, cancellation);

    public Task<IReadOnlyList<ChainStatus>> RunningChains(string sweep, CancellationToken cancellation) =>
        link.Ask<IReadOnlyList<ChainStatus>>(
            new Query { Subject = Subject.RunningChains, Sweep = sweep },
            cancellation
        );

    /// <summary>Each stay names its node by the address of that node's row.</summary>
    public async Task<List<Stint>> Timeline(CancellationToken cancellation)
    {
        var stints = await link.Ask<List<Stint>>(new Query { Subject = Subject.Timeline }, cancellation);
        return stints.ConvertAll(stint => stint with { Node = process.Members.AddressOf(stint.Node) ?? stint.Node });
    }

    public Task<SeriesGrid> Grid(string sweep, int series, CancellationToken cancellation) =>
        link.Ask<SeriesGrid>(
            new Query
            {
                Subject = Subject.Grid,
                Sweep = sweep,
                Index = series,
            },
            cancellation
        );

    public Task<ChainStatus> Chain(string sweep, int chain, CancellationToken cancellation) =>
        link.Ask<ChainStatus>(
            new Query
            {
                Subject = Subject.Chain,
                Sweep = sweep,
                Index = chain,
            },
            cancellation
        );
}
