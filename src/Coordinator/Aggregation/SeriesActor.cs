using Akka.Actor;
using Akka.Cluster.Sharding;
using SdeCluster.Protocol;
using SdeCluster.Storage;

namespace SdeCluster.Coordinator.Aggregation;

/// <summary>Assembles one series' result, on whichever member its shard lives.</summary>
internal sealed class SeriesActor : ReceiveActor
{
    private SeriesAssembled? _answer;
    private bool _busy;

    public SeriesActor(NodeServices services)
    {
        // The coordinator repeats a request until it is answered, so one that comes at a busy time can be dropped.
        Receive<AssembleSeries>(request =>
        {
            if (_answer?.Plan == request.Plan)
            {
                Sender.Tell(_answer);
            }
            else if (!_busy)
            {
                (_busy, _answer) = (true, null);
                new Publisher(services)
                    .Publish(request)
                    .PipeTo(Self, Sender, outcome => new SeriesAssembled
                    {
                        Sweep = request.Sweep,
                        Plan = request.Plan,
                        Outcome = outcome,
                    });
            }
        });
        Receive<SeriesAssembled>(answer =>
        {
            (_busy, _answer) = (false, answer);
            Sender.Tell(answer);
        });
        Receive<Status.Failure>(_ => _busy = false);
        Receive<ReceiveTimeout>(_ => !_busy, _ => Context.Parent.Tell(new Passivate(PoisonPill.Instance)));
        SetReceiveTimeout(TimeSpan.FromSeconds(10));
    }
}
