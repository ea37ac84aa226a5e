using SdeCluster.Inference;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Studies;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Status;

namespace SdeCluster.Coordinator.Sweeps;

/// <summary>What is known for certain of a sweep: the fold of its events. Its agenda numbers the jobs and chains.</summary>
internal sealed class SweepLedger
{
    private readonly SweepEvent _submitted;
    private readonly Dictionary<ModelId, int> _modelIndex;
    private readonly SweepEvent?[] _summaries;
    private readonly SweepEvent?[] _published;
    private readonly SweepEvent?[] _rounds;
    private readonly SortedDictionary<int, SweepEvent> _abandoned = [];
    private SweepEvent? _extended;
    private SweepEvent? _halted;
    private SweepEvent? _limited;
    private SweepEvent? _outOfTime;
    private bool _done;

    public SweepLedger(SweepEvent submitted)
    {
        _submitted = submitted;
        Settings = Json.Read<SweepSettings>(Spec.SettingsJson);
        Study = Spec.StudyJson == "" ? null : Json.Read<StudyDesign>(Spec.StudyJson);
        Models = StudyDesign.ModelsOf(Settings, Study);
        _modelIndex = Models.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        Agenda = new SweepAgenda(SeriesCount, Models.Length, Settings.Chains);
        _summaries = new SweepEvent?[Agenda.JobCount];
        _published = new SweepEvent?[SeriesCount];
        _rounds = new SweepEvent?[SeriesCount];
    }

    public string Id => _submitted.Sweep;

    public SweepSubmitted Spec => _submitted.Submitted;

    public SweepSettings Settings { get; private set; }

    public StudyDesign? Study { get; }

    public ModelId[] Models { get; }

    public SweepAgenda Agenda { get; }

    public int SeriesCount => Spec.SeriesNames.Count;

    public int ChainCount => Agenda.ChainCount;

    public DateTimeOffset Submitted => DateTimeOffset.FromUnixTimeMilliseconds(_submitted.UnixMilliseconds);

    public DateTimeOffset? Ended
    {
        get
        {
            if (State is SweepState.Running or SweepState.Paused)
            {
                return null;
            }

            var time = _done ? _published.Max(published => published!.UnixMilliseconds) : _halted!.UnixMilliseconds;
            return DateTimeOffset.FromUnixTimeMilliseconds(time);
        }
    }

    public SweepState State
    {
        get
        {
            if (_done)
            {
                var anyResult = _published.Any(published => published!.SeriesPublished.Error == "");
                return anyResult ? SweepState.Finished : SweepState.Failed;
            }

            return _halted?.KindCase switch
            {
                SweepEvent.KindOneofCase.Paused => SweepState.Paused,
                SweepEvent.KindOneofCase.Cancelled => SweepState.Cancelled,
                _ => SweepState.Running,
            };
        }
    }

    /// <summary>When its time limit falls, if it has one.</summary>
    public DateTimeOffset? Deadline =>
        _limited is null
            ? null
            : DateTimeOffset
                .FromUnixTimeMilliseconds(_limited.UnixMilliseconds)
                .AddSeconds(_limited.Resumed.TimeLimitSeconds);

    public bool IsOutOfTime => _outOfTime is not null;

    /// <summary>Its chains may run.</summary>
    public bool IsSampling => State == SweepState.Running && !IsOutOfTime;

    public bool HasAnySummary => _summaries.Any(summary => summary?.ModelSummarised.Error == "");

    public bool IsProvisional => _published.Any(published => published?.SeriesPublished.Provisional == true);

    public bool HasFailures =>
        Failures.Any() || _published.Any(published => published?.SeriesPublished.Error.Length > 0);

    /// <summary>The abandoned chains and the models without a summary, by series.</summary>
    public IEnumerable<(int Series, MissingChain Missing)> Failures =>
        FailuresAmong(Abandoned, _summaries.Select(e => e?.ModelSummarised).OfType<ModelSummarised>());

    public IEnumerable<ChainAbandoned> Abandoned => _abandoned.Values.Select(e => e.ChainAbandoned);

    /// <summary>Events that rebuild this ledger, without those that later ones undid.</summary>
    public IEnumerable<SweepEvent> History =>
        new[] { _submitted, _extended, _limited, _halted, _outOfTime }
            .Concat(_rounds)
            .Concat(_abandoned.Values)
            .Concat(_summaries)
            .Concat(_published)
            .OfType<SweepEvent>();

    public static IEnumerable<(int Series, MissingChain Missing)> FailuresAmong(
        IEnumerable<ChainAbandoned> abandoned,
        IEnumerable<ModelSummarised> summaries
    ) =>
        abandoned
            .Select(chain => Missing(chain.Chain.Model, chain.Chain.Replicate + 1, chain.Cause))
            .Concat(
                summaries
                    .Where(model => model is { Error.Length: > 0, Replicates.Count: > 0 })
                    .Select(model => Missing(model.Model, null, model.Error))
            );

    public ModelKey ModelOf(int job) => ModelKey.Of(Id, Agenda.SeriesOf(job), Models[Agenda.ModelOf(job)]);

    public ChainKey ChainOf(int chain) =>
        new() { Model = ModelOf(Agenda.JobOf(chain)), Replicate = Agenda.ReplicateOf(chain) };

    public int JobOf(ModelKey model) => Agenda.Job(model.Series, _modelIndex[model.Id]);

    public int IndexOf(ChainKey chain) => Agenda.Chain(JobOf(chain.Model), chain.Replicate);

    public int RoundOf(int series) => _rounds[series]?.RoundPlanned.Round ?? 1;

    /// <summary>How far a job's chains are to run, as planned so far.</summary>
    public int LengthOf(int job) =>
        _rounds[Agenda.SeriesOf(job)]?.RoundPlanned.Iterations[Agenda.ModelOf(job)] ?? Rounds.FirstLength(Settings);

    /// <summary>Likewise for one chain. It is 0 if its model does not need it yet.</summary>
    public int LengthOfChain(int chain)
    {
        var length = LengthOf(Agenda.JobOf(chain));
        return Agenda.ReplicateOf(chain) < Rounds.ChainsAt(Settings, length) ? length : 0;
    }

    public IEnumerable<PoolTaken> PoolsOfSeries(int series) => _rounds[series]?.RoundPlanned.Pools ?? [];

    /// <summary>The iteration from which each of a job's pools serves.</summary>
    public IEnumerable<int> PoolsOf(int job) =>
        PoolsOfSeries(Agenda.SeriesOf(job)).Where(pool => pool.Model == Agenda.ModelOf(job)).Select(pool => pool.From);

    /// <summary>A summary of shorter chains stays until it is replaced, since it is the best answer so far.</summary>
    public bool IsSettled(int job) => SummaryOf(job)?.Iterations == LengthOf(job);

    public ModelSummarised? SummaryOf(int job) => _summaries[job]?.ModelSummarised;

    public SeriesPublished? PublicationOf(int series) => _published[series]?.SeriesPublished;

    public DateTimeOffset? PublishedAt(int series) =>
        _published[series] is { } published
            ? DateTimeOffset.FromUnixTimeMilliseconds(published.UnixMilliseconds)
            : null;

    public string? CauseOfAbandoning(int chain) => _abandoned.GetValueOrDefault(chain)?.ChainAbandoned.Cause;

    /// <summary>Its round has ended, or its time has. Next comes another round or its result.</summary>
    public bool AwaitsDecision(int series) =>
        _published[series] is null && (IsOutOfTime || Agenda.CanAssemble(series, IsSettled));

    public IEnumerable<ModelSummarised> SummariesOf(int series) =>
        Agenda.JobsOf(series).Select(SummaryOf).OfType<ModelSummarised>();

    public void Apply(SweepEvent e)
    {
        switch (e.KindCase)
        {
            case SweepEvent.KindOneofCase.Paused or SweepEvent.KindOneofCase.Cancelled:
                _halted = e;
                break;
            case SweepEvent.KindOneofCase.Resumed:
                Resume(e);
                break;
            case SweepEvent.KindOneofCase.ChainAbandoned:
                _abandoned[IndexOf(e.ChainAbandoned.Chain)] = e;
                break;
            case SweepEvent.KindOneofCase.ModelSummarised:
                _summaries[JobOf(e.ModelSummarised.Model)] = e;
                break;
            case SweepEvent.KindOneofCase.RoundPlanned:
                _rounds[e.RoundPlanned.Series] = e;
                break;
            case SweepEvent.KindOneofCase.TimeRanOut:
                _outOfTime = e;
                break;
            case SweepEvent.KindOneofCase.SeriesPublished:
                _published[e.SeriesPublished.Series] = e;
                break;
        }

        _done = Agenda.IsDone(series => _published[series] is not null);
    }

    private static (int, MissingChain) Missing(ModelKey model, int? chain, string cause) =>
        (model.Series, new MissingChain(model.Id.Kernel, model.Id.SplineBases, chain, cause));

    private void Resume(SweepEvent e)
    {
        var extended = e.Resumed.Iterations > Settings.Iterations;
        if (extended)
        {
            _extended = e;
            Settings = Settings with { Iterations = e.Resumed.Iterations };
        }

        var damaged = _abandoned.Keys.Select(Agenda.JobOf).ToHashSet();
        for (var job = 0; job < Agenda.JobCount; job++)
        {
            var series = Agenda.SeriesOf(job);

            // A study has dropped its draws, so every model of it must make them again.
            var reopen = (extended && Study is not null) || damaged.Contains(job) || SummaryOf(job)?.Error.Length > 0;
            if (reopen)
            {
                _summaries[job] = null;
            }

            if (reopen || extended || PublicationOf(series) is { Error.Length: > 0 } or { Provisional: true })
            {
                _published[series] = null;
            }
        }

        _abandoned.Clear();
        _halted = null;
        _outOfTime = null;
        _limited = e.Resumed.TimeLimitSeconds > 0 ? e : null;
    }
}
