using Akka.Actor;
using SdeCluster.Protocol;

namespace SdeCluster.Coordinator;

/// <summary>Answers a process that wants to join, before it does, so that a refusal can come with its reason.</summary>
internal sealed class DoorActor : ReceiveActor
{
    public const string Name = "door";

    public DoorActor(Welcome welcome)
    {
        Receive<Hello>(hello =>
        {
            var objection = Compatibility.Objection(hello);
            Sender.Tell(objection is null ? welcome : new Welcome { Refusal = objection });
        });
    }
}
