using System.Runtime.CompilerServices;
using SdeCluster.Coordinator.Preparing;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Summaries;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Status;

namespace SdeCluster.Coordinator.Sweeps;

/// <summary>
/// What remains to do in a sweep. None of it is stored: after a restart, every chain of an unsummarised model is
/// handed out again, and one that had finished says so from its checkpoint at once.
/// </summary>
internal sealed class SweepWork
{
    private const int MostProblemsListed = 10;

    private readonly ChainState[] _states;
    private readonly int[] _iterations;
    private readonly LinkedList<int> _waiting = [];
    private readonly bool[] _isPrepared;
    private readonly ConditionalWeakTable<ModelSummarised, ModelSummary> _parsed = [];
    private readonly int[] _counts = new int[Enum.GetValues<ChainState>().Length];
    private readonly Pace _pace = new();
    private readonly ProgressMarks _marks;
    private readonly FirstAnswers _firsts;

    // The waiting chains whose series is not prepared.
    private int _blocked;

    /// <param name="ledger">The sweep.</param>
    /// <param name="earlier">Its work before it was resumed, which knows how far the chains had come.</param>
    public SweepWork(SweepLedger ledger, SweepWork? earlier = null)
    {
        Ledger = ledger;
        Restarts = earlier?.Restarts ?? new RestartNotes();
        _states = new ChainState[ledger.ChainCount];
        _iterations = earlier?._iterations ?? [.. Enumerable.Range(0, ledger.ChainCount).Select(SummarisedLength)];
        _marks = new ProgressMarks(ledger.EffortDone);
        _firsts = new FirstAnswers(ledger);
        _counts[(int)ChainState.Waiting] = _blocked = ledger.ChainCount;
        _isPrepared = new bool[ledger.SeriesCount];
        Preparing = new PreparingWork(ledger, earlier?.Preparing);
        for (var series = 0; series < ledger.SeriesCount; series++)
        {
            Enter(series);
        }
    }

    public SweepLedger Ledger { get; }

    public RestartNotes Restarts { get; }

    public PreparingWork Preparing { get; }

    public string Id => Ledger.Id;

    /// <summary>The number of the coordinator's last event when this work was planned. It is higher after the sweep is resumed.</summary>
    public long Plan { get; init; }

    /// <summary>How often its chains have failed since it was planned.</summary>
    public int Failures { get; set; }

    /// <summary>The chains that could run now.</summary>
    public int Waiting =>
        !Ledger.IsSampling ? 0
        : Ledger.Deadline is not null && (IsOverdue || Preparing.CanStartAnother) ? WaitingFirsts.Count()
        : CountOf(ChainState.Waiting) - _blocked;

    /// <summary>Its time limit has passed, and it runs on only until every series has an answer.</summary>
    public bool IsOverdue { get; set; }

    public int Running => CountOf(ChainState.Running);

    /// <summary>Whether a summary or a result is still to be asked for.</summary>
    public bool AwaitsAggregators =>
        Unsummarised.Count + Undecided.Count + Unpublished.Count + Assembling.Count > 0
        && Ledger.State != SweepState.Cancelled;

    /// <summary>Jobs whose chains have all ended, and when their aggregator was last asked for a summary.</summary>
    public Dictionary<int, DateTimeOffset> Unsummarised { get; } = [];

    /// <summary>Series whose round has ended, and that need either another or their result.</summary>
    public SortedSet<int> Undecided { get; } = [];

    /// <summary>Series that are ready to publish, and wait their turn.</summary>
    public SortedSet<int> Unpublished { get; } = [];

    /// <summary>Series that are being assembled, and when their actor was last asked.</summary>
    public Dictionary<int, DateTimeOffset> Assembling { get; } = [];

    /// <summary>Chains whose checkpoint is ahead of their stored draws.</summary>
    public HashSet<int> Replay { get; } = [];

    private SweepAgenda Agenda => Ledger.Agenda;

    private IEnumerable<int> WaitingFirsts => _firsts.Chains.Where(chain => _states[chain] == ChainState.Waiting);

    public bool MayRun(int chain) => Ledger.IsSampling && (!IsOverdue || _firsts.Chains.Contains(chain));

    /// <summary>False for a chain of a problem that has since been given up.</summary>
    public bool Has(ChainKey chain) => Ledger.ChainOf(Ledger.IndexOf(chain)).Equals(chain);

    /// <summary>A summary is read once, however often it is shown.</summary>
    public ModelSummary Parse(ModelSummarised summary) =>
        _parsed.GetValue(summary, stored => Json.Read<ModelSummary>(stored.SummaryJson));

    public ChainState StateOf(int chain) => _states[chain];

    public int IterationOf(int chain) =>
        _states[chain] == ChainState.Done ? Ledger.LengthOfChain(chain) : _iterations[chain];

    public IEnumerable<int> FinishedReplicates(int job) =>
        Agenda
            .ChainsOf(job)
            .Where(chain => _states[chain] == ChainState.Done && Ledger.LengthOfChain(chain) > 0)
            .Select(Agenda.ReplicateOf);

    /// <summary>The next waiting chain. One that was interrupted comes first, so that its model can be closed.</summary>
    public int Next()
    {
        if (Ledger.Deadline is not null && WaitingFirsts.FirstOrDefault(-1) is >= 0 and var first)
        {
            return first;
        }

        while (_states[_waiting.First!.Value] != ChainState.Waiting)
        {
            _waiting.RemoveFirst();
        }

        return _waiting.First.Value;
    }

    /// <summary>Lets the chains of newly prepared series run, after those that wait already.</summary>
    public void OnPrepared(SeriesPrepared prepared)
    {
        foreach (var series in Enumerable.Range(prepared.First, prepared.Count))
        {
            if (prepared.StartsAgain)
            {
                Restarts.AddSeries(Ledger.Spec.SeriesNames[series]);
                ChainsOf(series).ToList().ForEach(chain => _iterations[chain] = 0);
                _marks.OnWentBack();
            }

            Enter(series);
        }
    }

    public void Note(int chain, ChainProgress progress)
    {
        var series = Ledger.Spec.SeriesNames[progress.Chain.Model.Series];
        if (progress.SamplerChanged && Restarts.Add(progress.Chain, series))
        {
            _iterations[chain] = 0;
            _marks.OnWentBack();
        }

        _marks.OnMoved();
        _iterations[chain] = Math.Max(_iterations[chain], progress.Iteration);
    }

    /// <summary>Hands out the chains that a series' new round continues or adds, the dearest first.</summary>
    public void BeginRound(int series)
    {
        Undecided.Remove(series);
        foreach (var chain in ChainsOf(series))
        {
            if (_states[chain] == ChainState.Done && RecordedState(chain) == ChainState.Waiting)
            {
                Set(chain, ChainState.Waiting);
            }
        }
    }

    public void Set(int chain, ChainState state)
    {
        Change(chain, state);
        if (state == ChainState.Waiting)
        {
            _waiting.AddFirst(chain);
        }
    }

    public ProgressMade? DueProgress(DateTimeOffset now) =>
        _marks.Due(now, Effort) is { } effort ? new ProgressMade { Effort = effort } : null;

    public SweepStatus Status(DateTimeOffset now) =>
        Brief(now) with
        {
            Study = Ledger.Study,
            Notes = [.. Restarts.Lines],
            Preparing = [.. Preparing.Status],
            Series = [.. Enumerable.Range(0, Ledger.SeriesCount).Select(StatusOf)],
            Problems =
            [
                .. Ledger
                    .Failures.Take(MostProblemsListed)
                    .Select(failure => Describe(failure.Series, failure.Missing)),
            ],
        };

    /// <summary>Its status for a list, without the parts that can be long.</summary>
    public SweepStatus Brief(DateTimeOffset now)
    {
        var ledger = Ledger;
        var isComplete = ledger.IsDone && !ledger.IsProvisional;
        var (done, foreseen) = isComplete ? (1, 1) : Effort();
        var recorded = isComplete ? 1 : Math.Min(ledger.EffortDone, foreseen);
        return new SweepStatus
        {
            Id = Id,
            Name = ledger.Spec.Name,
            State = ledger.State,
            Submitted = ledger.Submitted,
            Ended = ledger.Ended,
            Submitter = ledger.Spec.Submitter == "" ? null : ledger.Spec.Submitter,
            Priority = ledger.Priority,
            Seconds = Math.Round(ledger.SecondsRun(now), 1),
            Iterations = ledger.Settings.ChainLength,
            Round = ledger.Settings.InRounds ? Enumerable.Range(0, ledger.SeriesCount).Max(ledger.RoundOf) : null,
            Provisional = ledger.IsProvisional,
            Chains = new ChainCounts(
                ledger.ChainCount,
                CountOf(ChainState.Waiting),
                CountOf(ChainState.Running),
                CountOf(ChainState.Done),
                CountOf(ChainState.Failed)
            ),
            Progress = recorded / foreseen,
            SecondsLeft = ledger.IsSampling
                ? _pace.SecondsLeft(now, Math.Max(done, recorded), foreseen, ledger.Deadline)
                : null,
            Joint = ledger.Spec.Joint,
            Prepared = Enumerable.Range(0, ledger.SeriesCount).Count(IsPreparedOrFinished),
        };
    }

    public SeriesStatus StatusOf(int series)
    {
        var published = Ledger.PublicationOf(series);
        var error = published is { Error.Length: > 0 } ? published.Error : null;
        return new SeriesStatus(Ledger.Spec.SeriesNames[series], published is not null, error)
        {
            Ended = Ledger.PublishedAt(series),
        };
    }

    private string Describe(int series, MissingChain missing)
    {
        var model = ModelSelection.Describe(new ModelId(missing.Kernel, missing.Bases ?? 0));
        var chain = missing.Chain is null ? "" : $", chain {missing.Chain}";
        return $"{Ledger.Spec.SeriesNames[series]}, {model}{chain}: {missing.Cause}";
    }

    private bool IsPreparedOrFinished(int series) =>
        _isPrepared[series] || Ledger.PublicationOf(series) is { Error: "" };

    private IEnumerable<int> ChainsOf(int series) => Agenda.JobsOf(series).SelectMany(Agenda.ChainsOf);

    // Takes a series' chains as the ledger has them. They queue only once it is prepared.
    private void Enter(int series)
    {
        int CountWaiting() => ChainsOf(series).Count(chain => _states[chain] == ChainState.Waiting);
        _blocked -= CountWaiting();
        _isPrepared[series] = Ledger.ProblemOf(series) is not null;
        if (_isPrepared[series])
        {
            _firsts.OnPrepared(series);
        }
        else if (Ledger.Spec.StoresProblems)
        {
            ChainsOf(series).ToList().ForEach(chain => _iterations[chain] = 0);
        }

        foreach (var chain in Agenda.ChainsInOrder(series))
        {
            Change(chain, RecordedState(chain));
            if (_isPrepared[series] && _states[chain] == ChainState.Waiting)
            {
                _waiting.AddLast(chain);
            }
        }

        _blocked += _isPrepared[series] ? 0 : CountWaiting();
        if (Ledger.AwaitsDecision(series))
        {
            Undecided.Add(series);
        }
    }

    private void Change(int chain, ChainState state)
    {
        _counts[(int)_states[chain]]--;
        _counts[(int)state]++;
        _states[chain] = state;
        _marks.OnMoved();

        var job = Agenda.JobOf(chain);
        var needsSummary = _isPrepared[Agenda.SeriesOf(job)] && !Ledger.IsOutOfTime && !Ledger.IsSettled(job);
        if (state == ChainState.Waiting)
        {
            Unsummarised.Remove(job);
        }
        else if (needsSummary && Agenda.CanSummarise(job, HasEnded))
        {
            Unsummarised[job] = DateTimeOffset.MinValue;
        }
    }

    private int CountOf(ChainState state) => _counts[(int)state];

    private bool HasEnded(int chain) => _states[chain] is ChainState.Done or ChainState.Failed;

    // A chain that was summarised in an earlier round has come at least that far.
    private int SummarisedLength(int chain) =>
        Ledger.SummaryOf(Agenda.JobOf(chain)) is { } summary && summary.Replicates.Contains(Agenda.ReplicateOf(chain))
            ? summary.Iterations
            : 0;

    private ChainState RecordedState(int chain)
    {
        if (Ledger.CauseOfAbandoning(chain) is not null)
        {
            return ChainState.Failed;
        }

        return Ledger.IsSettled(Agenda.JobOf(chain)) || Ledger.LengthOfChain(chain) == 0
            ? ChainState.Done
            : ChainState.Waiting;
    }

    // Iterations are weighted by their rough cost. A series that is still at its screening run is expected to need a full one.
    private (double Done, double Foreseen) Effort()
    {
        double done = 0;
        double foreseen = 0;
        for (var chain = 0; chain < _states.Length; chain++)
        {
            var model = Ledger.Models[Agenda.ModelOf(Agenda.JobOf(chain))];
            var cost = model.Traits.Cost(model);
            foreseen += cost * Ledger.LengthOfChain(chain);
            done += cost * (HasEnded(chain) ? Ledger.LengthOfChain(chain) : _iterations[chain]);
        }

        if (Ledger.Settings.InRounds)
        {
            var atScreening = Enumerable
                .Range(0, Ledger.SeriesCount)
                .Count(series => Ledger.RoundOf(series) == 1 && Ledger.PublicationOf(series) is null);
            foreseen += atScreening * Rounds.LeastCostAfterScreening(Ledger.Settings, Ledger.Models);
        }

        return (done, foreseen);
    }
}
