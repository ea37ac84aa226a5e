using Akka;
using Akka.Actor;

namespace SdeCluster.Storage;

/// <summary>The journal and the snapshot store create their tables on first use. This uses both, and waits.</summary>
public static class Tables
{
    private static readonly TimeSpan s_createWithin = TimeSpan.FromSeconds(25);

    public static async Task Create(ActorSystem system)
    {
        var probe = system.ActorOf(Props.Create(() => new Probe()));
        await probe.Ask<Done>(Done.Instance, s_createWithin);
        system.Stop(probe);
    }

    private sealed class Probe : StoredActor
    {
        public Probe() => Command<Done>(done => Sender.Tell(done));

        public override string PersistenceId => "probe";
    }
}
