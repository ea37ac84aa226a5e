using SdeCluster.Inference.Studies;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Protocol;

namespace SdeCluster.Coordinator.Sweeps;

/// <summary>What the coordinator asks of the aggregators once chains have ended. Each request is repeated until it is answered.</summary>
internal static class DueWork
{
    // With more, a request could outgrow a network frame.
    private const int MostAbandonedListed = 20_000;

    public static TimeSpan AskAgainAfter { get; } = TimeSpan.FromSeconds(3);

    public static IEnumerable<SummariseModel> DueSummaries(this SweepWork work, DateTimeOffset now) =>
        Due(work.Unsummarised, now)
            .Select(job => new SummariseModel
            {
                Model = work.Ledger.ModelOf(job),
                Iterations = work.Ledger.LengthOf(job),
                Replicates = { work.FinishedReplicates(job) },
            });

    /// <summary>The rounds that series go on to. A series that needs none, or has no time for one, is ready to publish.</summary>
    public static List<RoundPlanned> DueRounds(this SweepWork work)
    {
        List<RoundPlanned> rounds = [];
        foreach (var series in work.Undecided)
        {
            if (!work.Ledger.IsOutOfTime && work.NextRound(series) is { } round)
            {
                rounds.Add(round);
            }
            else
            {
                work.Unpublished.Add(series);
            }
        }

        work.Undecided.Clear();
        return rounds;
    }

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
                Sweep = work.Ledger.Key,
                Series = series,
                Iterations = work.Ledger.Settings.ChainLength,
                Problem = work.Ledger.ProblemOf(series) ?? "",
                Plan = work.Plan,
                Provisional = work.Ledger.WasHurried(series) || (work.Ledger.IsOutOfTime && !work.IsComplete(series)),
                Hurried = work.Ledger.WasHurried(series),
                Summaries = { work.Ledger.SummariesOf(series) },
                Abandoned =
                {
                    work.Ledger.Abandoned.Where(chain => chain.Chain.Model.Series == series).Take(MostAbandonedListed),
                },
            });
    }

    /// <summary>
    /// The draws that a study kept only to assemble a series, once its publication is recorded. They stay if any of its
    /// work failed, since a resume would assemble it again. These requests are sent once: losing one costs only space.
    /// </summary>
    public static IEnumerable<DropDraws> SpentDraws(this SweepLedger ledger, int series)
    {
        var wasKept =
            ledger.Study?.CaseOf(series) is { KeepsDraws: false }
            && StudyDesign.NeedsDrawsUntilAssembled(ledger.Settings);
        var isFinal =
            ledger.PublicationOf(series) is { Error: "" }
            && ledger.SummariesOf(series).All(summary => summary.Error == "")
            && ledger.Abandoned.All(chain => chain.Chain.Model.Series != series);
        return wasKept && isFinal
            ? ledger
                .SummariesOf(series)
                .Select(summary => new DropDraws { Model = summary.Model, Iterations = summary.Iterations })
            : [];
    }

    private static bool IsComplete(this SweepWork work, int series) =>
        work.Ledger.Agenda.CanAssemble(series, work.Ledger.IsSettled) && work.NextRound(series) is null;

    private static RoundPlanned? NextRound(this SweepWork work, int series)
    {
        var ledger = work.Ledger;
        var summarised = ledger.SummariesOf(series).Where(summary => summary.Error == "");
        var extended = RoundPlanner.Next(
            ledger.Settings,
            summarised.Select(summary => (summary.Model.Id, work.Parse(summary)))
        );
        var lengths = ledger.Models.Zip(ledger.Agenda.JobsOf(series), (model, job) =>
            extended.GetValueOrDefault(model, ledger.LengthOf(job))
        );

        return extended.Count == 0
            ? null
            : new RoundPlanned
            {
                Series = series,
                Round = ledger.RoundOf(series) + 1,
                Iterations = { lengths },
            };
    }

    private static List<int> Due(Dictionary<int, DateTimeOffset> lastAsked, DateTimeOffset now)
    {
        List<int> due = [];
        foreach (var (key, asked) in lastAsked)
        {
            if (asked < now - AskAgainAfter)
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
