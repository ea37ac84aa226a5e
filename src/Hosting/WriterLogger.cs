using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Dispatch;
using Akka.Event;

namespace SdeCluster.Hosting;

/// <summary>Sends the actor system's log to the writer that the system was set up with.</summary>
internal sealed class WriterLogger : ReceiveActor, IRequiresMessageQueue<ILoggerMessageQueueSemantics>
{
    public WriterLogger()
    {
        var writer = Context.System.Settings.Setup.Get<Destination>().Value.Writer;
        Receive<InitializeLogger>(_ => Sender.Tell(new LoggerInitialized()));
        Receive<LogEvent>(entry => writer($"{entry}"));
    }

    /// <summary>Akka makes a logger from its type's name, so the writer cannot come through the constructor.</summary>
    public sealed class Destination(Action<string> writer) : Setup
    {
        public Action<string> Writer => writer;
    }
}
