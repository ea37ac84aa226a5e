using SdeCluster.Inference;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Studies;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Status;

namespace SdeCluster.Coordinator.Sweeps;

/// <summary>
/// What is known for certain of a sweep: the fold of its events. A job is one model of one series; jobs are numbered
/// series by series, and chains job by job.
/// </summary>
internal sealed class SweepLedger
{
    private readonly SweepEvent _submitted;
    private readonly Dictionary<ModelId, int> _modelIndex;
    private readonly SweepEvent?[] _summaries;
    private readonly SweepEvent?[] _published;
    private readonly SortedDictionary<int, SweepEvent> _abandoned = [];
    private readonly int[] _unsettledModels;
    private SweepEvent? _extended;
    private SweepEvent? _halted;
    private int _unpublished;

    public SweepLedger(SweepEvent submitted)
    {
        _submitted = submitted;
        Settings = Json.Read<SweepSettings>(Spec.SettingsJson);
        Study = Spec.StudyJson == "" ? null : Json.Read<StudyDesign>(Spec.StudyJson);
        Models = StudyDesign.ModelsOf(Settings, Study);
        _modelIndex = Models.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        (_summaries, _published) = (new SweepEvent?[SeriesCount * Models.Length], new SweepEvent?[SeriesCount]);
        (_unsettledModels, _unpublished) = ([.. Enumerable.Repeat(Models.Length, SeriesCount)], SeriesCount);
    }

    public string Id => _submitted.Sweep;

    public SweepSubmitted Spec => _submitted.Submitted;

    public SweepSettings Settings { get; private set; }

    public StudyDesign? Study { get; }

    public ModelId[] Models { get; }

    public int SeriesCount => Spec.SeriesNames.Count;

    public int JobCount => _summaries.Length;

    public int ChainCount => JobCount * Settings.Chains;

    public DateTimeOffset Submitted => DateTimeOffset.FromUnixTimeMilliseconds(_submitted.UnixMilliseconds);

    public DateTimeOffset? Ended =>
        State is SweepState.Running or SweepState.Paused
            ? null
            : DateTimeOffset.FromUnixTimeMilliseconds(
                _unpublished > 0 ? _halted!.UnixMilliseconds : _published.Max(published => published!.UnixMilliseconds)
            );

    public SweepState State =>
        (_unpublished, _halted?.KindCase) switch
        {
            (0, _) => _published.Any(published => published!.SeriesPublished.Error == "")
                ? SweepState.Finished
                : SweepState.Failed,
            (_, SweepEvent.KindOneofCase.Paused) => SweepState.Paused,
            (_, SweepEvent.KindOneofCase.Cancelled) => SweepState.Cancelled,
            _ => SweepState.Running,
        };

    public bool HasFailures =>
        Failures.Any() || _published.Any(published => published?.SeriesPublished.Error.Length > 0);

    /// <summary>The abandoned chains and the models without a summary, by series.</summary>
    public IEnumerable<(int Series, MissingChain Missing)> Failures =>
        FailuresAmong(Abandoned, _summaries.Select(e => e?.ModelSummarised).OfType<ModelSummarised>());

    public IEnumerable<ChainAbandoned> Abandoned => _abandoned.Values.Select(e => e.ChainAbandoned);

    /// <summary>Events that rebuild this ledger, without those that later ones undid.</summary>
    public IEnumerable<SweepEvent> History =>
        new[] { _submitted, _extended, _halted }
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

    public ModelKey ModelOf(int job) => ModelKey.Of(Id, job / Models.Length, Models[job % Models.Length]);

    public ChainKey ChainOf(int chain) =>
        new() { Model = ModelOf(chain / Settings.Chains), Replicate = chain % Settings.Chains };

    public int JobOf(ModelKey model) => (model.Series * Models.Length) + _modelIndex[model.Id];

    public int IndexOf(ChainKey chain) => (JobOf(chain.Model) * Settings.Chains) + chain.Replicate;

    public ModelSummarised? SummaryOf(int job) => _summaries[job]?.ModelSummarised;

    public SeriesPublished? PublicationOf(int series) => _published[series]?.SeriesPublished;

    public string? CauseOfAbandoning(int chain) => _abandoned.GetValueOrDefault(chain)?.ChainAbandoned.Cause;

    public bool AwaitsPublication(int series) => _unsettledModels[series] == 0 && _published[series] is null;

    public IEnumerable<ModelSummarised> SummariesOf(int series) =>
        Enumerable.Range(series * Models.Length, Models.Length).Select(SummaryOf).OfType<ModelSummarised>();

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
                SetSummary(JobOf(e.ModelSummarised.Model), e);
                break;
            case SweepEvent.KindOneofCase.SeriesPublished:
                SetPublished(e.SeriesPublished.Series, e);
                break;
        }
    }

    private static (int, MissingChain) Missing(ModelKey model, int? chain, string cause) =>
        (model.Series, new(model.Id.Kernel, model.Id.SplineBases, chain, cause));

    private static int Change(SweepEvent? before, SweepEvent? after) =>
        (after is null ? 1 : 0) - (before is null ? 1 : 0);

    private void Resume(SweepEvent e)
    {
        var extended = e.Resumed.Iterations > Settings.Iterations;
        if (extended)
        {
            (_extended, Settings) = (e, Settings with { Iterations = e.Resumed.Iterations });
        }

        var damaged = _abandoned.Keys.Select(chain => chain / Settings.Chains).ToHashSet();
        for (var job = 0; job < JobCount; job++)
        {
            var series = job / Models.Length;
            var reopen = extended || damaged.Contains(job) || SummaryOf(job)?.Error.Length > 0;
            SetSummary(job, reopen ? null : _summaries[job]);
            SetPublished(series, reopen || PublicationOf(series)?.Error.Length > 0 ? null : _published[series]);
        }

        _abandoned.Clear();
        _halted = null;
    }

    private void SetSummary(int job, SweepEvent? e)
    {
        _unsettledModels[job / Models.Length] += Change(_summaries[job], e);
        _summaries[job] = e;
    }

    private void SetPublished(int series, SweepEvent? e)
    {
        _unpublished += Change(_published[series], e);
        _published[series] = e;
    }
}
