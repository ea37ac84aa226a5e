using SdeCluster.Inference;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Studies;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Routing;
using SdeCluster.Protocol.Status;
using SdeCluster.Storage.Upgrades;

namespace SdeCluster.Coordinator.Sweeps;

/// <summary>What is known for certain of a sweep: the fold of its events. Its agenda numbers the jobs and chains.</summary>
internal sealed class SweepLedger
{
    private readonly SweepEvent _submitted;
    private readonly Dictionary<ModelId, int> _modelIndex;
    private readonly SweepEvent?[] _prepared;
    private readonly SweepEvent?[] _summaries;
    private readonly SweepEvent?[] _published;
    private readonly SweepEvent?[] _rounds;
    private readonly SortedDictionary<int, SweepEvent> _abandoned = [];
    private SweepEvent? _extended;
    private SweepEvent? _halted;
    private SweepEvent? _resumed;
    private SweepEvent? _outOfTime;
    private SweepEvent? _handled;
    private SweepEvent? _announced;
    private SweepEvent? _progress;

    public SweepLedger(SweepEvent submitted)
    {
        _submitted = submitted;
        Key = new SweepKey(Id, Spec.Generation).ToString();
        Settings = Json.Read<SweepSettings>(Spec.SettingsJson);
        Study = Spec.StudyJson == "" ? null : Json.Read<StudyDesign>(Spec.StudyJson);
        Models = StudyDesign.ModelsOf(Settings, Study);
        _modelIndex = Models.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        Agenda = new SweepAgenda(SeriesCount, Models.Length, Settings.Chains);
        _summaries = new SweepEvent?[Agenda.JobCount];
        _prepared = new SweepEvent?[SeriesCount];
        _published = new SweepEvent?[SeriesCount];
        _rounds = new SweepEvent?[SeriesCount];
    }

    public string Id => _submitted.Sweep;

    /// <summary>The text of its <see cref="SweepKey"/>.</summary>
    public string Key { get; }

    public SweepSubmitted Spec => _submitted.Submitted;

    public SweepSettings Settings { get; private set; }

    public StudyDesign? Study { get; }

    public ModelId[] Models { get; }

    public SweepAgenda Agenda { get; }

    public int SeriesCount => Spec.SeriesNames.Count;

    public int ChainCount => Agenda.ChainCount;

    public DateTimeOffset Submitted => TimeOf(_submitted);

    public DateTimeOffset? Ended { get; private set; }

    public SweepState State { get; private set; }

    /// <summary>Every series has its result or its error.</summary>
    public bool IsDone => State is SweepState.Finished or SweepState.Failed;

    public Handling Handling => _handled?.HandlingChanged ?? Spec.Handling ?? new Handling();

    public int Priority => (_handled?.HandlingChanged ?? Spec.Handling)?.Priority ?? 0;

    /// <summary>Empty if nobody is to be told of its end.</summary>
    public string Notify => Handling.Notify;

    public bool AwaitsAnnouncement =>
        Ended is { } ended
        && Notify != ""
        && _announced?.EndAnnounced.EndedUnixMilliseconds != ended.ToUnixTimeMilliseconds();

    /// <summary>The effort that is on record as done.</summary>
    public double EffortDone => _progress?.ProgressMade.Effort ?? 0;

    /// <summary>When its time limit falls, if it has one.</summary>
    public DateTimeOffset? Deadline =>
        _resumed is { Resumed.TimeLimitSeconds: > 0 and var seconds } ? TimeOf(_resumed).AddSeconds(seconds) : null;

    public bool IsOutOfTime => _outOfTime is not null;

    /// <summary>Its chains may run.</summary>
    public bool IsSampling => State == SweepState.Running && !IsOutOfTime;

    /// <summary>What was left of its time limit when it was paused. Null if it had none, or is not paused.</summary>
    public double? SecondsLeftAtPause =>
        State == SweepState.Paused && !IsOutOfTime ? (Deadline - TimeOf(_halted!))?.TotalSeconds : null;

    public bool IsProvisional => _published.Any(published => published?.SeriesPublished.Provisional == true);

    public bool HasFailures =>
        Failures.Any() || _published.Any(published => published?.SeriesPublished.Error.Length > 0);

    /// <summary>The abandoned chains and the models without a summary, by series.</summary>
    public IEnumerable<(int Series, MissingChain Missing)> Failures =>
        FailuresAmong(Abandoned, _summaries.Select(e => e?.ModelSummarised).OfType<ModelSummarised>());

    public IEnumerable<ChainAbandoned> Abandoned => _abandoned.Values.Select(e => e.ChainAbandoned);

    /// <summary>Events that rebuild this ledger, without those that later ones undid.</summary>
    public IEnumerable<SweepEvent> History =>
        new[] { _submitted, _extended, _resumed, _halted, _outOfTime, _handled, _announced }
            .Concat(_prepared.Distinct())
            .Append(_progress)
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

    /// <summary>The key of a series' problem. Null until one is stored.</summary>
    public string? ProblemOf(int series) => _prepared[series]?.SeriesPrepared.Problem;

    /// <summary>Once the time is up, only a series with summaries to publish does, which an earlier format may have left.</summary>
    public bool NeedsPreparing(int series) =>
        _prepared[series] is null && _published[series] is null && (!IsOutOfTime || SummariesOf(series).Any());

    /// <summary>It has something to show, or never will.</summary>
    public bool IsAnswered(int series) =>
        _published[series] is not null
        || SummariesOf(series).Any(summary => summary.Error == "")
        || Agenda.CanAssemble(series, IsSettled);

    public bool WasHurried(int series) => _prepared[series]?.SeriesPrepared.Hurried == true;

    public SeriesRows RowsOf(int series) =>
        new(Key, Spec.InputKey, ProblemOf(series), Spec.StoresProblems ? ProblemOf(series) : Spec.InputKey);

    public ModelKey ModelOf(int job)
    {
        var series = Agenda.SeriesOf(job);
        return ModelKey.Of(Key, series, ProblemOf(series) ?? EarlierSweeps.ProblemKey, Models[Agenda.ModelOf(job)]);
    }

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

    /// <summary>A summary of shorter chains stays until it is replaced, since it is the best answer so far.</summary>
    public bool IsSettled(int job) => SummaryOf(job)?.Iterations == LengthOf(job);

    public ModelSummarised? SummaryOf(int job) => _summaries[job]?.ModelSummarised;

    public SeriesPublished? PublicationOf(int series) => _published[series]?.SeriesPublished;

    public DateTimeOffset? PublishedAt(int series) => _published[series] is { } published ? TimeOf(published) : null;

    /// <summary>Without the time that it spent paused or ended. The first release kept no count, so its events have all the time since submission.</summary>
    public double SecondsRun(DateTimeOffset now)
    {
        var last = _halted ?? _resumed ?? _submitted;
        var before = last.HasSecondsRun ? last.SecondsRun : (TimeOf(last) - Submitted).TotalSeconds;
        return _halted is null ? before + Math.Max(0, ((Ended ?? now) - TimeOf(last)).TotalSeconds) : before;
    }

    public string? CauseOfAbandoning(int chain) => _abandoned.GetValueOrDefault(chain)?.ChainAbandoned.Cause;

    /// <summary>Its round has ended, or its time has. Next comes another round or its result.</summary>
    public bool AwaitsDecision(int series) =>
        _published[series] is null && !NeedsPreparing(series) && (IsOutOfTime || Agenda.CanAssemble(series, IsSettled));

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
            case SweepEvent.KindOneofCase.SeriesPrepared:
                OnPrepared(e);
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
            case SweepEvent.KindOneofCase.HandlingChanged:
                _announced = e.HandlingChanged.Notify == Notify ? _announced : null;
                _handled = e;
                break;
            case SweepEvent.KindOneofCase.EndAnnounced:
                _announced = e;
                break;
            case SweepEvent.KindOneofCase.ProgressMade:
                _progress = e;
                break;
        }

        (State, Ended) = Standing();
    }

    private static DateTimeOffset TimeOf(SweepEvent e) => DateTimeOffset.FromUnixTimeMilliseconds(e.UnixMilliseconds);

    private static (int, MissingChain) Missing(ModelKey model, int? chain, string cause) =>
        (model.Series, new MissingChain(model.Id.Kernel, model.Id.SplineBases, chain, cause));

    private (SweepState State, DateTimeOffset? Ended) Standing()
    {
        if (Agenda.IsDone(series => _published[series] is not null))
        {
            var anyResult = _published.Any(published => published!.SeriesPublished.Error == "");
            return (
                anyResult ? SweepState.Finished : SweepState.Failed,
                _published.Max(published => TimeOf(published!))
            );
        }

        return _halted?.KindCase switch
        {
            SweepEvent.KindOneofCase.Paused => (SweepState.Paused, null),
            SweepEvent.KindOneofCase.Cancelled => (SweepState.Cancelled, TimeOf(_halted)),
            _ => (SweepState.Running, null),
        };
    }

    private void OnPrepared(SweepEvent e)
    {
        foreach (var series in Enumerable.Range(e.SeriesPrepared.First, e.SeriesPrepared.Count))
        {
            _prepared[series] = e;
            if (e.SeriesPrepared.StartsAgain)
            {
                ForgetWorkOf(series);
            }
        }
    }

    private void ForgetWorkOf(int series)
    {
        _rounds[series] = null;
        _progress = null;
        foreach (var job in Agenda.JobsOf(series))
        {
            _summaries[job] = null;
            Agenda.ChainsOf(job).ToList().ForEach(chain => _abandoned.Remove(chain));
        }
    }

    private void Resume(SweepEvent e)
    {
        var extended = e.Resumed.Iterations > Settings.ChainLength;
        if (extended)
        {
            _extended = e;
            Settings = Settings with { Iterations = e.Resumed.Iterations };
        }

        foreach (var series in Enumerable.Range(0, SeriesCount).Where(WasHurried))
        {
            (_prepared[series], _published[series]) = (null, null);
            ForgetWorkOf(series);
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
                _progress = null;
            }

            if (reopen || extended || PublicationOf(series) is { Error.Length: > 0 } or { Provisional: true })
            {
                _published[series] = null;
            }
        }

        _abandoned.Clear();
        _halted = null;
        _outOfTime = null;
        _resumed = e;
    }
}
