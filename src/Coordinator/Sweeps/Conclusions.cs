using SdeCluster.Inference.Studies;
using SdeCluster.Protocol;

namespace SdeCluster.Coordinator.Sweeps;

/// <summary>What the coordinator asks of the aggregators once chains have ended. Each request is repeated until it is answered.</summary>
internal static class Conclusions
{
    // With more, a request could outgrow a network frame.
    private const int MostAbandonedListed = 20_000;

    private static readonly TimeSpan s_askAgainAfter = TimeSpan.FromSeconds(3);

    public static IEnumerable<SummariseModel> DueSummaries(this SweepWork work, DateTimeOffset now) =>
        Due(work.Unsummarised, now)
            .Select(job => new SummariseModel
            {
                Model = work.Ledger.ModelOf(job),
                Iterations = work.Ledger.Settings.Iterations,
                InputKey = work.Ledger.Spec.InputKey,
                Replicates = { work.FinishedReplicates(job) },
            });

    /// <summary>Lets up to <paramref name="atOnce"/> series be assembled at a time.</summary>
    public static IEnumerable<AssembleSeries> DueResults(this SweepWork work, int atOnce, DateTimeOffset now)
    {
        while (work.Assembling.Count < atOnce && work.Unpublished.Count > 0)
        {
            work.Assembling[work.Unpublished.Min] = DateTimeOffset.MinValue;
            work.Unpublished.Remove(work.Unpublished.Min);
        }

        return Due(work.Assembling, now)
            .Select(series => new AssembleSeries
            {
                Sweep = work.Id,
                Series = series,
                Iterations = work.Ledger.Settings.Iterations,
                InputKey = work.Ledger.Spec.InputKey,
                Plan = work.Plan,
                Summaries = { work.Ledger.SummariesOf(series) },
                Abandoned =
                {
                    work.Ledger.Abandoned.Where(chain => chain.Chain.Model.Series == series).Take(MostAbandonedListed),
                },
            });
    }

    /// <summary>
    /// The draws that a study kept only for a series' average, once its publication is recorded. They stay if any of its
    /// work failed, since a resume would assemble it again. These requests are sent once: losing one costs only space.
    /// </summary>
    public static IEnumerable<DropDraws> SpentDraws(this SweepLedger ledger, int series)
    {
        var keptForAverage =
            ledger.Study?.CaseOf(series) is { KeepsDraws: false } && StudyDesign.Averages(ledger.Settings);
        var isFinal =
            ledger.PublicationOf(series) is { Error: "" }
            && ledger.SummariesOf(series).All(summary => summary.Error == "")
            && ledger.Abandoned.All(chain => chain.Chain.Model.Series != series);
        return keptForAverage && isFinal
            ? ledger
                .SummariesOf(series)
                .Select(summary => new DropDraws { Model = summary.Model, Iterations = summary.Iterations })
            : [];
    }

    private static List<int> Due(Dictionary<int, DateTimeOffset> lastAsked, DateTimeOffset now)
    {
        List<int> due = [];
        foreach (var (key, asked) in lastAsked)
        {
            if (asked < now - s_askAgainAfter)
            {
                due.Add(key);
            }
        }

        foreach (var key in due)
        {
            lastAsked[key] = now;
        }

        return due;
    }
}
