using Akka.Actor;
using Akka.Cluster;
using Akka.Cluster.Sharding;
using SdeCluster.Inference.Preparing;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Routing;
using SdeCluster.Storage;

namespace SdeCluster.Coordinator.Preparing;

/// <summary>
/// Runs a <see cref="Preparer"/> on whichever member its shard lives. The coordinator repeats its request until it has the
/// answer, so if that member dies, the request starts the work again on another.
/// </summary>
internal sealed class PreparerActor : ReceiveActor, IDisposable
{
    private static readonly TimeSpan s_idleLife = TimeSpan.FromSeconds(10);

    private readonly NodeServices _services;
    private IActorRef _coordinator = Nobody.Instance;
    private CancellationTokenSource? _attempt;
    private CancellationTokenSource? _timeLimit;
    private PreparingReport _report = new();
    private PreparingEnded? _success;

    public PreparerActor(NodeServices services)
    {
        _services = services;

        Receive<PrepareSeries>(OnRequest);
        Receive<StopPreparing>(_ => _attempt?.Cancel());
        Receive<Stepped>(stepped => OnStep(stepped.Step));
        Receive<PreparingEnded>(OnEnded);
        Receive<Akka.Actor.Status.Failure>(_ => EndAttempt());
        Receive<ReceiveTimeout>(_ => _attempt is null, _ => Context.Parent.Tell(new Passivate(PoisonPill.Instance)));
        SetReceiveTimeout(s_idleLife);
    }

    public void Dispose() => EndAttempt();

    protected override void PostStop() => _attempt?.Cancel();

    private void OnRequest(PrepareSeries request)
    {
        _coordinator = Sender;
        if (_success is null && _attempt is null)
        {
            Start(request);
        }

        // The request comes again every few seconds, so a far limit need not be set yet.
        const double Near = 3600;
        _timeLimit?.CancelAfter(
            request is { HasSecondsLeft: true, SecondsLeft: < Near }
                ? TimeSpan.FromSeconds(Math.Max(request.SecondsLeft, 0))
                : Timeout.InfiniteTimeSpan
        );

        _coordinator.Tell(_success ?? (object)_report.Clone());
    }

    private void Start(PrepareSeries request)
    {
        var self = Self;
        var node = Shards.NodeId(Cluster.Get(Context.System).SelfUniqueAddress);
        _attempt = new CancellationTokenSource();
        _timeLimit = CancellationTokenSource.CreateLinkedTokenSource(_attempt.Token);
        var timeLimit = _timeLimit.Token;
        _report = new PreparingReport
        {
            Sweep = request.Sweep,
            First = request.First,
            Node = node,
        };

        var progress = new PreparingProgress(step => self.Tell(new Stepped(step)), _attempt.Token);
        Task.Run(() => Attempt(request, progress, timeLimit)).PipeTo(self);
    }

    // A stop or a database that is away is not the series' fault, and gets no answer.
    private async Task<PreparingEnded> Attempt(
        PrepareSeries request,
        PreparingProgress progress,
        CancellationToken timeLimit
    )
    {
        var ended = new PreparingEnded { Sweep = request.Sweep };
        try
        {
            ended.Outcome = await new Preparer(_services, request, progress, timeLimit).Run();
        }
        catch (Exception error) when (error is not (StorageException or OperationCanceledException))
        {
            ended.Outcome = new SeriesPrepared { First = request.First, Count = request.Count };
            ended.Error = _services.Describe(error);
        }

        return ended;
    }

    // Channels take their steps side by side, and the furthest is reported.
    private void OnStep(PreparingStep step)
    {
        if ((int)step > _report.Step)
        {
            _report.Step = (int)step;
            _coordinator.Tell(_report.Clone());
        }
    }

    private void OnEnded(PreparingEnded ended)
    {
        EndAttempt();
        _success = ended.Error == "" ? ended : null;
        _coordinator.Tell(ended);
    }

    private void EndAttempt()
    {
        _attempt?.Dispose();
        _timeLimit?.Dispose();
        (_attempt, _timeLimit) = (null, null);
    }

    private sealed record Stepped(PreparingStep Step) : INoSerializationVerificationNeeded;
}
