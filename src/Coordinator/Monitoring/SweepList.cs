using SdeCluster.Coordinator.Sweeps;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Protocol.Status;

namespace SdeCluster.Coordinator.Monitoring;

/// <summary>Searches, sorts and pages the sweeps. Only those on the page have their status worked out.</summary>
internal sealed class SweepList(SweepRegister register, SweepSizes sizes)
{
    public SweepPage Page(SweepListing listing, DateTimeOffset now)
    {
        var words = listing.Search?.Split(' ', StringSplitOptions.RemoveEmptyEntries) ?? [];
        var found = register.All.Values.Where(work =>
            (!listing.Open || work.Ledger.Ended is null) && words.All(word => Mentions(work.Ledger, word))
        );
        var sorted = Sorted(found, listing.Sort, now)
            .ThenByDescending(work => work.Ledger.Submitted)
            .ThenBy(work => work.Id, StringComparer.Ordinal)
            .ToList();
        if (listing.Reverse)
        {
            sorted.Reverse();
        }

        var page = sorted.Skip(listing.Offset).Take(Math.Min(listing.Limit ?? int.MaxValue, SweepListing.MostAtOnce));
        var byState = register.All.Values.CountBy(work => work.Ledger.State).ToDictionary();
        return new SweepPage(
            [.. page.Select(work => work.Brief(now) with { StoredBytes = sizes.Of(work.Ledger.Key) })],
            sorted.Count
        )
        {
            ByState = [.. Enum.GetValues<SweepState>().Select(state => byState.GetValueOrDefault(state))],
        };
    }

    private static bool Mentions(SweepLedger sweep, string word) =>
        new[] { sweep.Id, sweep.Spec.Name, sweep.Spec.Submitter, Names.Of(sweep.State) }.Any(text =>
            text.Contains(word, StringComparison.OrdinalIgnoreCase)
        );

    private IOrderedEnumerable<SweepWork> Sorted(IEnumerable<SweepWork> sweeps, SweepOrder order, DateTimeOffset now) =>
        order switch
        {
            SweepOrder.Id => sweeps.OrderBy(work => work.Id, StringComparer.OrdinalIgnoreCase),
            SweepOrder.Name => sweeps.OrderBy(work => work.Ledger.Spec.Name, StringComparer.OrdinalIgnoreCase),
            SweepOrder.Submitter => sweeps.OrderBy(
                work => work.Ledger.Spec.Submitter,
                StringComparer.OrdinalIgnoreCase
            ),
            SweepOrder.State => sweeps.OrderBy(work => work.Ledger.State),
            SweepOrder.Priority => sweeps.OrderByDescending(work => work.Ledger.Priority),
            SweepOrder.Size => sweeps.OrderByDescending(work => sizes.Of(work.Ledger.Key)),
            SweepOrder.Duration => sweeps.OrderByDescending(work => work.Ledger.SecondsRun(now)),
            _ => sweeps.OrderByDescending(work => work.Ledger.Submitted),
        };
}
