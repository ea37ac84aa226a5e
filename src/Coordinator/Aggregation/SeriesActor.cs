using Akka.Actor;
using Akka.Cluster.Sharding;
using SdeCluster.Protocol;
using SdeCluster.Storage;

namespace SdeCluster.Coordinator.Aggregation;

/// <summary>Assembles one series' result, on whichever member its shard lives.</summary>
internal sealed class SeriesActor : ReceiveActor
{
    private static readonly TimeSpan s_idleLife = TimeSpan.FromSeconds(10);

    private readonly Publisher _publisher;
    private SeriesAssembled? _answer;
    private bool _busy;

    public SeriesActor(NodeServices services)
    {
        _publisher = new Publisher(services);
        Receive<AssembleSeries>(Assemble);
        Receive<SeriesAssembled>(OnAssembled);
        Receive<Status.Failure>(_ => _busy = false);
        Receive<ReceiveTimeout>(_ => !_busy, _ => Context.Parent.Tell(new Passivate(PoisonPill.Instance)));
        SetReceiveTimeout(s_idleLife);
    }

    // The coordinator repeats a request until it is answered, so one that comes at a busy time can be dropped.
    private void Assemble(AssembleSeries request)
    {
        SeriesAssembled AnswerWith(SeriesPublished outcome) =>
            new()
            {
                Sweep = request.Sweep,
                Plan = request.Plan,
                Outcome = outcome,
            };

        if (_answer?.Plan == request.Plan)
        {
            Sender.Tell(_answer);
        }
        else if (!_busy)
        {
            _busy = true;
            _answer = null;
            _publisher.Publish(request).PipeTo(Self, Sender, AnswerWith);
        }
    }

    private void OnAssembled(SeriesAssembled answer)
    {
        _busy = false;
        _answer = answer;
        Sender.Tell(answer);
    }
}
